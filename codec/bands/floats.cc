#include "codec/bands/floats.h"

namespace splaypix::core::bands {
namespace {

// The key of the float nearest to value × 2^exponent. `value` is below 2^63.
uint64_t Round(uint64_t value, int exponent, const FloatLayout& layout) {
  if (value == 0) return 0;
  const int bias = layout.top_exponent() / 2;
  const int biased = std::max(exponent + 63 - std::countl_zero(value) + bias, 1);
  if (biased >= layout.top_exponent()) {
    return static_cast<uint64_t>(layout.top_exponent()) << layout.fraction_bits;
  }
  const int dropped = biased - bias - layout.fraction_bits - exponent;
  uint64_t significand = 0;
  if (dropped <= 0) {
    significand = value << -dropped;
  } else if (dropped < 64) {
    significand = (value + (uint64_t{1} << (dropped - 1)) - 1 + (value >> dropped & 1)) >> dropped;
  }
  // The leading one, and any carry out of it, add to the exponent.
  return (static_cast<uint64_t>(biased - 1) << layout.fraction_bits) + significand;
}

}  // namespace

uint64_t Lattice::KeyAt(int32_t n, const FloatLayout& layout) const {
  // The sum has up to 94 bits, and is held as high × 2^31 + low.
  constexpr int kHalf = kBits / 2;
  constexpr int64_t kLow = (int64_t{1} << kHalf) - 1;
  int64_t low = n * (step & kLow) + (phase & kLow);
  int64_t high = n * (step >> kHalf) + (phase >> kHalf) + (low >> kHalf);
  low &= kLow;
  const bool negative = high < 0;
  if (negative) {
    high = -high + (-low >> kHalf);
    low = -low & kLow;
  }
  // Bits for which there is no room matter only in whether they are all zero.
  const int lost = std::max(kHalf + 1 - std::countl_zero(static_cast<uint64_t>(high)), 0);
  const uint64_t value = high << (kHalf - lost) | low >> lost | (LowBits(low, lost) != 0 ? 1 : 0);
  const uint64_t key = Round(value, exponent + lost, layout);
  return negative ? ~key : key;
}

}  // namespace splaypix::core::bands
