// Bit strings in bytes, least significant bit first, and Elias's codes for whole numbers.
//
// Gamma writes a number of n + 1 binary digits as n zeros, a one, and its n low bits. Delta writes
// n + 1 in gamma, and then the n low bits.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <utility>

#include "codec/base/assert.h"
#include "codec/base/bytes.h"
#include "codec/base/compiler.h"
#include "codec/base/error.h"

namespace splaypix::core {

inline constexpr int kMaxBitsAtOnce = 56;

// Converts between the machine's byte order and little-endian, in either direction.
inline uint64_t LittleEndian64(uint64_t value) {
  return std::endian::native == std::endian::little ? value : ReverseBytes(value);
}

class BitWriter {
 public:
  explicit BitWriter(size_t expected_bytes = 0) : bytes_(expected_bytes + 8) {}

  // `bits` is below 2^count, and `count` is 0 to kMaxBitsAtOnce.
  void Put(uint64_t bits, int count) {
    SPLAYPIX_ASSERT(count >= 0 && count <= kMaxBitsAtOnce && bits >> count == 0);
    if (size_ + 8 > bytes_.size()) [[unlikely]] {
      bytes_.resize(2 * size_ + 64);
    }
    const uint64_t merged = pending_ | bits << pending_count_;
    const unsigned total = pending_count_ + count;
    uint8_t* const place = bytes_.data() + size_;
    size_ += total / 8;
    pending_ = merged >> (total & 56);
    pending_count_ = total % 8;
    const uint64_t stored = LittleEndian64(merged);
    std::memcpy(place, &stored, 8);
  }

  // `value` is 1 to 2^kMaxBitsAtOnce - 1.
  void PutGamma(uint64_t value) {
    const int low_bits = 63 - std::countl_zero(value);
    Put(uint64_t{1} << low_bits, low_bits + 1);
    Put(value ^ uint64_t{1} << low_bits, low_bits);
  }

  void PutDelta(uint64_t value) {
    const int low_bits = 63 - std::countl_zero(value);
    PutGamma(low_bits + 1);
    Put(value ^ uint64_t{1} << low_bits, low_bits);
  }

  uint64_t bit_count() const { return uint64_t{size_} * 8 + pending_count_; }

  // Gives all that was written, the last byte filled with zeros, and starts anew.
  Bytes Finish() {
    bytes_.resize(size_ + (pending_count_ != 0));
    size_ = pending_ = pending_count_ = 0;
    return std::exchange(bytes_, {});
  }

 private:
  Bytes bytes_;
  size_t size_ = 0;  // of whole bytes; the pending bits are stored after them as well
  uint64_t pending_ = 0;
  unsigned pending_count_ = 0;
};

// Reads untrusted bits, never touching memory outside them. Zeros follow the end, so that a decoder
// may look ahead; once it has consumed one, the next refill or CheckInside() throws.
class BitReader {
 public:
  explicit BitReader(ByteSpan bytes) : bytes_(bytes) {}

  // Makes kMaxBitsAtOnce bits available to Peek() and Skip().
  void Refill() {
    uint64_t next = 0;
    if (loaded_ + 8 <= bytes_.size()) [[likely]] {
      std::memcpy(&next, bytes_.data() + loaded_, 8);
      next = LittleEndian64(next);
    } else {
      CheckInside();
#pragma GCC unroll 1  // or it would be most of the code that reads words
      for (size_t i = bytes_.size(); i > loaded_; --i) next = next << 8 | bytes_[i - 1];
    }
    buffer_ |= next << available_;
    loaded_ += (63 - available_) / 8;
    available_ |= 56;
  }

  // These two leave it to the caller to have `count` bits available.
  uint64_t Peek(int count) const { return buffer_ & ((uint64_t{1} << count) - 1); }
  void Skip(int count) {
    SPLAYPIX_ASSERT(static_cast<unsigned>(count) <= available_);
    buffer_ >>= count;
    available_ -= count;
  }

  // `count` is 0 to kMaxBitsAtOnce.
  uint64_t Get(int count) {
    if (available_ < static_cast<unsigned>(count)) Refill();
    const uint64_t bits = Peek(count);
    Skip(count);
    return bits;
  }

  int Bit() { return static_cast<int>(Get(1)); }

  uint64_t Gamma() {
    Refill();
    const int low_bits = std::countr_zero(buffer_);
    if (low_bits >= kMaxBitsAtOnce) ThrowDamaged("a coded number is out of range");
    Skip(low_bits + 1);
    return uint64_t{1} << low_bits | Get(low_bits);
  }

  uint64_t Delta() {
    const uint64_t low_bits = Gamma() - 1;
    if (low_bits >= kMaxBitsAtOnce) ThrowDamaged("a coded number is out of range");
    return uint64_t{1} << low_bits | Get(static_cast<int>(low_bits));
  }

  // The bits consumed so far.
  uint64_t bit_count() const { return uint64_t{loaded_} * 8 - available_; }

  void CheckInside() const {
    if (bit_count() > uint64_t{bytes_.size()} * 8) ThrowDamaged("the data ends too early");
  }

  // Throws unless all that is left is the zeros with which BitWriter fills its last byte.
  void CheckFinished() {
    Refill();
    if ((bit_count() + 7) / 8 != bytes_.size() || Peek(7) != 0) {
      ThrowDamaged("there is data after the end");
    }
  }

 private:
  ByteSpan bytes_;
  size_t loaded_ = 0;  // bytes, counting the zeros after the end
  uint64_t buffer_ = 0;
  unsigned available_ = 0;
};

}  // namespace splaypix::core
