// Orders a palette's entries by their distance from a predicted colour.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <span>

#include "codec/drawn/colour_space.h"

namespace splaypix::core::drawn {

class PaletteRanks {
 public:
  // Of the palette, at most the first `limit` entries, up to 256, are ranked.
  PaletteRanks(PaletteSpan palette, int limit);

  int size() const { return size_; }
  uint32_t Colour(uint32_t index) const { return colours_[index & 255]; }

  // Ranks by the distance from `target`, then by index. The excluded indices come last.
  void Aim(const Samples& target, std::span<const uint32_t> excluded);
  // Both are below size().
  int RankOf(int index) const;
  int IndexAt(int rank) const;

 private:
  int CountBelow(int16_t distance, int end) const;

  int size_;
  std::array<uint32_t, 256> colours_{};
  std::array<std::array<int16_t, 256>, kPlanes> planes_{};
  std::array<int16_t, 256> distances_{};
};

}  // namespace splaypix::core::drawn
