// Byte strings, and the variable-length integers that frame everything in the format.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/base/error.h"

namespace splaypix::core {

using Bytes = std::vector<uint8_t>;
using ByteSpan = std::span<const uint8_t>;

inline void Append(Bytes& out, ByteSpan bytes) {
  out.insert(out.end(), bytes.begin(), bytes.end());
}

// Seven bits a byte, lowest first; the top bit says that more follow.
inline void AppendVarint(Bytes& out, uint64_t value) {
  for (; value >= 128; value >>= 7) out.push_back(static_cast<uint8_t>(value | 128));
  out.push_back(static_cast<uint8_t>(value));
}

// The size as a varint, then the bytes.
inline void AppendString(Bytes& out, ByteSpan bytes) {
  AppendVarint(out, bytes.size());
  Append(out, bytes);
}

// Reads untrusted bytes in order. Reading past the end throws Fault::kDamaged.
class ByteReader {
 public:
  explicit ByteReader(ByteSpan bytes) : rest_(bytes) {}

  ByteSpan Take(uint64_t count) {
    if (count > rest_.size()) ThrowDamaged("the data ends too early");
    const ByteSpan taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }

  uint8_t Byte() { return Take(1)[0]; }

  // Throws where the value is above `limit`.
  uint64_t Varint(uint64_t limit = UINT64_MAX) {
    uint64_t value = 0;
    for (int shift = 0; shift < 63; shift += 7) {
      const uint8_t byte = Byte();
      value |= uint64_t{byte & 127U} << shift;
      if (value > limit) break;
      if (byte < 128) return value;
    }
    ThrowDamaged("a stored number is out of range");
  }

  ByteSpan rest() const { return rest_; }

 private:
  ByteSpan rest_;
};

}  // namespace splaypix::core
