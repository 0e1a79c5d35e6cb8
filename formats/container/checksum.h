// The format's checksums: the low 32 bits of XXH3's 64-bit hash, stored lowest byte first.
#pragma once

#include <cstdint>

#include "codec/base/bytes.h"
#include "codec/base/pixels.h"

namespace splaypix::core {

inline constexpr size_t kChecksumBytes = 4;

uint32_t Checksum(ByteSpan bytes, uint64_t seed);

// All 64 bits, with the seed 0.
uint64_t Hash64(ByteSpan bytes);

// Of the samples row after row, deep ones with their low byte first. The seed is 0.
uint32_t PixelChecksum(ConstPixelView pixels);

inline void AppendChecksum(Bytes& out, uint32_t checksum) {
  for (int shift = 0; shift < 32; shift += 8)
    out.push_back(static_cast<uint8_t>(checksum >> shift));
}

// The checksum in the last four of the bytes.
inline uint32_t TrailingChecksum(ByteSpan bytes) {
  const ByteSpan last = bytes.last(kChecksumBytes);
  return last[0] | last[1] << 8 | last[2] << 16 | uint32_t{last[3]} << 24;
}

}  // namespace splaypix::core
