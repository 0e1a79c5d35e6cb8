// The adaptive bits and numbers of the exact record: "Coded streams" in docs/spec/exact.md.
// As with the range coder, one call serves both directions, and the decoder ignores the value.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "codec/entropy/range_coder.h"

namespace splaypix::core {

// Learns quickly at first, and then ever more slowly.
class AdaptiveBit {
 public:
  template <typename Coder>
  bool Code(Coder& coder, bool bit) {
    bit = coder.CodeBit(bit, chance_);
    Learn(bit);
    return bit;
  }

  // For one of many sparse contexts: it starts from what `parent` has learnt of them all.
  template <typename Coder>
  bool Code(Coder& coder, bool bit, AdaptiveBit& parent) {
    if (age_ == 0) chance_ = parent.chance_, age_ = 3;
    bit = Code(coder, bit);
    parent.Learn(bit);
    return bit;
  }

 private:
  // The slowest rate is 1/128, at which a certain bit costs 1/350 of a bit.
  static constexpr uint16_t kOldest = 63;

  void Learn(bool bit) {
    const int shift = std::bit_width(age_ + 1U);
    chance_ = bit ? chance_ + ((65535 - chance_) >> shift) : chance_ - (chance_ >> shift);
    age_ += age_ < kOldest ? 1 : 0;
  }

  uint16_t chance_ = 32768, age_ = 0;
};

// A number below 2^40, as its width in unary and then its bits, of which the first three adapt.
class AdaptiveNumber {
 public:
  // Throws where the number is above `most`.
  template <typename Coder>
  uint64_t Code(Coder& coder, uint64_t value, uint64_t most) {
    int width = 0;
    while (width < kWidest && wider_[width].Code(coder, value >> width != 0)) ++width;
    uint64_t number = width == 0 ? 0 : 1;
    for (int place = width - 2; place >= 0; --place) {
      const bool bit = (value >> place & 1) != 0;
      const bool coded = number < kLeadingNodes ? leading_[width][number].Code(coder, bit)
                                                : coder.CodeRaw(bit ? 1 : 0, 1) != 0;
      number = 2 * number + (coded ? 1 : 0);
    }
    if (number > most) ThrowDamaged("a coded number is out of range");
    return number;
  }

 private:
  static constexpr int kWidest = 40;
  static constexpr size_t kLeadingNodes = 8;

  std::array<AdaptiveBit, kWidest> wider_;
  std::array<std::array<AdaptiveBit, kLeadingNodes>, kWidest + 1> leading_;
};

}  // namespace splaypix::core
