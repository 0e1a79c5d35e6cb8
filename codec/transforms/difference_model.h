// The survey's test for computed images. It is no part of the format.
//
// A pixel's difference to its left neighbour is *foreseen* if it is that of the row above, or the
// one that last followed the same two at the same distances. Failing that, the pixel is *smooth* if
// only rounding or ordered dither bends the ramp through it. One or the other holds throughout a
// computed image, and seldom for long in noise or text.
#pragma once

#include <array>
#include <cstdint>

#include "codec/base/pixels.h"
#include "codec/transforms/variety.h"

namespace splaypix::core {

// Of the pixels in a tile's row that differ from their left neighbours.
struct RowChanges {
  uint64_t places = 0;  // a bit for each
  // The first two count only colours that are not the one above, which any coder would foresee.
  int foreseen = 0, smooth = 0, rough = 0;
};

class DifferenceModel {
 public:
  explicit DifferenceModel(ConstPixelView block) : block_(block) {}

  // Looks at up to kTileSide pixels from (x, y) on, and learns from them.
  RowChanges Follow(uint32_t x, uint32_t y, uint32_t count);

  bool convincing() const { return colours_.enough(); }

 private:
  ConstPixelView block_;
  Variety colours_;
  std::array<uint16_t, 1024> successors_{};
  uint32_t history_ = 0, last_x_ = 0;
};

}  // namespace splaypix::core
