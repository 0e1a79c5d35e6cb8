// The arithmetic coder under Jones's splayed frequency tree: a range coder with 64 bits of state
// that moves 32 bits at a time, so that renormalising is rare and needs no loop.
//
// The bytes are a big-endian fraction, continued by zeros for ever. RangeEncoder and RangeDecoder
// have the same Code...() calls, so that one function template can serve both directions: each
// returns the value, and the decoder ignores the one that is passed in.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "codec/base/assert.h"
#include "codec/base/bytes.h"

namespace splaypix::core {

// CodeBit() takes the chance of a 1 in units of 2^-kChanceBits, above 0 and below 1.
inline constexpr int kChanceBits = 16;

class RangeEncoder {
 public:
  static constexpr bool kEncodes = true;

  // At least 2^32.
  uint64_t range() const { return range_; }

  // Keeps the part of the range that begins at `start` and has a `size` above 0.
  void Narrow(uint64_t start, uint64_t size) {
    SPLAYPIX_ASSERT(size > 0 && start <= range_ && size <= range_ - start);
    Add(start);
    range_ = size;
    if (range_ >> 32 == 0) {
      PutWord();
      range_ <<= 32;
    }
  }

  bool CodeBit(bool bit, uint32_t chance_of_one) {
    SPLAYPIX_ASSERT(chance_of_one > 0 && chance_of_one < 1U << kChanceBits);
    const uint64_t split = (range_ >> kChanceBits) * chance_of_one;
    Narrow(bit ? 0 : split, bit ? split : range_ - split);
    return bit;
  }

  // A value below 2^count, all equally likely. `count` is 0 to 24.
  uint32_t CodeRaw(uint32_t value, int count) {
    SPLAYPIX_ASSERT(count >= 0 && count <= 24 && value >> count == 0);
    const uint64_t quantum = range_ >> count;
    Narrow(quantum * value, quantum);
    return value;
  }

  // The bits spent so far, to within one.
  uint64_t bits() const { return 8 * bytes_.size() + std::countl_zero(range_); }

  // Ends the stream with the shortest fraction in the range. Call it once.
  Bytes Finish() {
    for (uint64_t dropped = UINT64_MAX;; dropped >>= 8) {
      const uint64_t round_up = (0 - low_) & dropped;
      if (round_up >= range_) continue;
      Add(round_up);
      break;
    }
    PutWord();
    PutWord();
    while (!bytes_.empty() && bytes_.back() == 0) bytes_.pop_back();
    return std::move(bytes_);
  }

 private:
  void Add(uint64_t amount) {
    low_ += amount;
    if (low_ >= amount) return;
    // The fraction stays below 1, so the carry stops inside the bytes.
    size_t at = bytes_.size() - 1;
    while (++bytes_[at] == 0) --at;
  }

  void PutWord() {
    for (int shift = 56; shift >= 32; shift -= 8) {
      bytes_.push_back(static_cast<uint8_t>(low_ >> shift));
    }
    low_ <<= 32;
  }

  uint64_t low_ = 0, range_ = UINT64_MAX;
  Bytes bytes_;
};

// Any bytes decode to some values within the ranges asked for; nothing here throws.
class RangeDecoder {
 public:
  static constexpr bool kEncodes = false;

  // `bytes` must outlive the decoder.
  explicit RangeDecoder(ByteSpan bytes) : bytes_(bytes) {
    TakeWord();
    TakeWord();
  }

  uint64_t range() const { return range_; }
  // Where the fraction lies in the range. Damaged data can put it past the end.
  uint64_t offset() const { return offset_; }

  void Narrow(uint64_t start, uint64_t size) {
    offset_ -= start;
    range_ = size;
    if (range_ >> 32 == 0) {
      TakeWord();
      range_ <<= 32;
    }
  }

  bool CodeBit(bool /*bit*/, uint32_t chance_of_one) {
    SPLAYPIX_ASSERT(chance_of_one > 0 && chance_of_one < 1U << kChanceBits);
    const uint64_t split = (range_ >> kChanceBits) * chance_of_one;
    const bool bit = offset_ < split;
    Narrow(bit ? 0 : split, bit ? split : range_ - split);
    return bit;
  }

  uint32_t CodeRaw(uint32_t /*value*/, int count) {
    const uint64_t quantum = range_ >> count;
    const auto value = static_cast<uint32_t>(offset_ / quantum) & ((1U << count) - 1);
    Narrow(quantum * value, quantum);
    return value;
  }

  // The same as the encoder's bits() at this point. It runs on past the end of the bytes.
  uint64_t bits() const { return 8 * (next_ - 8) + std::countl_zero(range_); }

 private:
  void TakeWord() {
    for (int i = 0; i < 4; ++i, ++next_) {
      offset_ = offset_ << 8 | (next_ < bytes_.size() ? bytes_[next_] : 0);
    }
  }

  uint64_t offset_ = 0, range_ = UINT64_MAX;
  ByteSpan bytes_;
  size_t next_ = 0;
};

}  // namespace splaypix::core
