// Fixed-width integers and packed samples, as other formats store them.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "codec/base/bytes.h"

namespace splaypix::core {

inline uint32_t BigEndian(ByteSpan bytes) {
  uint32_t value = 0;
  for (const uint8_t byte : bytes) value = value << 8 | byte;
  return value;
}

inline uint32_t LittleEndian(ByteSpan bytes) {
  uint32_t value = 0;
  for (size_t i = 0; i < bytes.size(); ++i) value |= uint32_t{bytes[i]} << (8 * i);
  return value;
}

inline void AppendBigEndian(Bytes& out, uint32_t value, int size = 4) {
  for (int i = size - 1; i >= 0; --i) out.push_back(static_cast<uint8_t>(value >> (8 * i)));
}

// Copies samples of one or two bytes between the machine's order and big-endian, in either
// direction.
inline void CopyBigEndian(const uint8_t* from, uint8_t* to, size_t bytes, bool deep) {
  if (!deep || std::endian::native == std::endian::big) {
    std::memcpy(to, from, bytes);
    return;
  }
  for (size_t i = 0; i < bytes; i += 2) to[i] = from[i + 1], to[i + 1] = from[i];
}

// Sample `index` of a row that holds `bits` (1, 2, 4 or 8) for each, highest first.
inline uint8_t PackedSample(const uint8_t* row, size_t index, int bits) {
  const size_t at = index * bits;
  return (row[at / 8] >> (8 - bits - at % 8)) & ((1 << bits) - 1);
}

// The inverse of PackedSample(), for a whole row. `flip` is XORed into every sample.
inline void PackSamples(ByteSpan samples, int bits, uint8_t flip, uint8_t* row) {
  std::memset(row, 0, (samples.size() * bits + 7) / 8);
  for (size_t i = 0; i < samples.size(); ++i) {
    row[i * bits / 8] |= (samples[i] ^ flip) << (8 - bits - i * bits % 8);
  }
}

}  // namespace splaypix::core
