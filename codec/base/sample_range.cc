#include "codec/base/sample_range.h"

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace splaypix::core {

bool ExceedsMaxval(ConstPixelView pixels) {
  const uint32_t maxval = pixels.format.maxval;
  if (maxval == 255 || maxval == 65535) return false;
  const size_t row_bytes = pixels.row_bytes();
  uint8_t narrow_max = 0;
  uint16_t deep_max = 0;
  for (uint32_t y = 0; y < pixels.height; ++y) {
    const uint8_t* row = pixels.Row(y);
    if (!pixels.format.deep()) {
      for (size_t at = 0; at < row_bytes; ++at) narrow_max = std::max(narrow_max, row[at]);
      continue;
    }
    for (size_t at = 0; at < row_bytes; at += 2) {
      uint16_t sample = 0;
      std::memcpy(&sample, row + at, 2);
      deep_max = std::max(deep_max, sample);
    }
  }
  return narrow_max > maxval || deep_max > maxval;
}

}  // namespace splaypix::core
