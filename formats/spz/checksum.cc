#include "formats/spz/checksum.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <bit>
#include <utility>

namespace splaypix::core {

uint32_t Checksum(ByteSpan bytes, uint64_t seed) {
  return static_cast<uint32_t>(XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed));
}

uint32_t PixelChecksum(ConstPixelView pixels) {
  XXH3_state_t state;
  XXH3_INITSTATE(&state);
  XXH3_64bits_reset(&state);
  Bytes swapped;
  for (uint32_t y = 0; y < pixels.height; ++y) {
    ByteSpan row(pixels.Row(y), pixels.row_bytes());
    if (std::endian::native == std::endian::big && pixels.format.deep()) {
      swapped.assign(row.begin(), row.end());
      for (size_t i = 0; i < swapped.size(); i += 2) std::swap(swapped[i], swapped[i + 1]);
      row = swapped;
    }
    XXH3_64bits_update(&state, row.data(), row.size());
  }
  return static_cast<uint32_t>(XXH3_64bits_digest(&state));
}

}  // namespace splaypix::core
