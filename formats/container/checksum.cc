#include "formats/container/checksum.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <bit>

namespace splaypix::core {

static_assert(std::endian::native == std::endian::little, "deep samples are hashed as they lie");

uint32_t Checksum(ByteSpan bytes, uint64_t seed) {
  return static_cast<uint32_t>(XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed));
}

uint64_t Hash64(ByteSpan bytes) { return XXH3_64bits_withSeed(bytes.data(), bytes.size(), 0); }

uint32_t PixelChecksum(ConstPixelView pixels) {
  XXH3_state_t state;
  XXH3_INITSTATE(&state);
  XXH3_64bits_reset(&state);
  for (uint32_t y = 0; y < pixels.height; ++y) {
    XXH3_64bits_update(&state, pixels.Row(y), pixels.row_bytes());
  }
  return static_cast<uint32_t>(XXH3_64bits_digest(&state));
}

}  // namespace splaypix::core
