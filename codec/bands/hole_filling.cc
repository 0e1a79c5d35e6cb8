#include "codec/bands/hole_filling.h"

#include <algorithm>

#include "codec/base/tiles.h"

namespace splaypix::core::bands {
namespace {

struct Plane {
  void Fill(uint32_t left, uint32_t top, uint32_t side, int32_t outer_mean) const {
    if (left >= width || top >= height) return;
    const uint32_t across = std::min(side, width - left), down = std::min(side, height - top);
    int64_t sum = 0, known = 0;
    for (size_t y = top; y < top + down; ++y) {
      for (size_t at = y * width + left, end = at + across; at < end; ++at) {
        sum += holes[at] == 0 ? codes[at] : 0;
        known += holes[at] == 0 ? 1 : 0;
      }
    }
    if (known == across * down) return;
    if (known == 0) {
      for (size_t y = top; y < top + down; ++y)
        std::fill_n(codes + y * width + left, across, outer_mean);
      return;
    }
    const uint32_t half = side / 2;
    for (const uint32_t y : {top, top + half}) {
      for (const uint32_t x : {left, left + half})
        Fill(x, y, half, static_cast<int32_t>(sum / known));
    }
  }

  const uint8_t* holes;
  int32_t* codes;
  uint32_t width, height;
};

}  // namespace

void FillHoles(ByteSpan holes, uint32_t band, Codes& codes) {
  const Plane plane{holes.data(), codes.Row(band, 0), codes.width(), codes.height()};
  // Tiles without any code all get the same one, and so make a run.
  const size_t first_known = std::find(holes.begin(), holes.end(), 0) - holes.begin();
  const int32_t any = first_known < holes.size() ? plane.codes[first_known] : 0;
  for (uint32_t y = 0; y < plane.height; y += kTileSide) {
    for (uint32_t x = 0; x < plane.width; x += kTileSide) plane.Fill(x, y, kTileSide, any);
  }
}

}  // namespace splaypix::core::bands
