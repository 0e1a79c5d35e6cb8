// What the models of single pixels have in common.
#pragma once

#include <array>
#include <cstdint>

#include "codec/drawn/patches/scene.h"
#include "codec/drawn/prediction/stencils.h"

namespace splaypix::core::drawn {

// A cell whose pixels are to be coded singly.
template <typename Colour>
struct Cell {
  Patch patch;
  const CellPlan& plan;
  int count;            // how many of the plan's pixels, from the first
  uint32_t known;       // the mask of the adjacent cells that are decoded
  const Colour* truth;  // the cell's corner in the image; the decoder has none
};

// Codes the single pixels of cells, and writes them to the scene.
template <typename Colour, typename Coder>
class PixelCoder {
 public:
  virtual ~PixelCoder() = default;
  virtual void Code(Coder& coder, Scene<Colour>& scene, const Cell<Colour>& cell) = 0;
};

// Each colour is named by the first that equals it; the patterns are numbered in that order.
inline constexpr std::array<uint8_t, 64> kPatternOfMask = [] {
  std::array<uint8_t, 64> patterns{};
  uint8_t count = 0;
  for (int names = 0; names < 64; ++names) {
    const std::array<int, 4> name{0, names / 16, names / 4 % 4, names % 4};
    int mask = 0;
    bool valid = true;
    for (int i = 1; i < 4; ++i) {
      valid = valid && name[i] <= i && name[name[i]] == name[i];
      for (int j = 0; j < i; ++j) mask = 2 * mask + (name[i] != name[j]);
    }
    if (valid) patterns[mask] = count++;
  }
  return patterns;
}();

// Which of four colours are equal, from 0 (all) to 14 (none).
template <typename Colour>
SPLAYPIX_HOT inline int EqualityPattern(Colour a, Colour b, Colour c, Colour d) {
  // In two halves that do not wait for each other.
  uint64_t first = 4 * Differ(b, a) + 2 * Differ(c, a) + Differ(c, b);
  uint64_t last = 4 * Differ(d, a) + 2 * Differ(d, b) + Differ(d, c);
  ComputeNow(first);
  ComputeNow(last);
  return kPatternOfMask[8 * first + last];
}

}  // namespace splaypix::core::drawn
