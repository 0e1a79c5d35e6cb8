// Estimates of size for the encoder's choices, in integers so that every machine chooses alike.
#pragma once

#include <bit>
#include <cstdint>

namespace splaypix::core {

// Costs are in 256ths of a bit.
inline constexpr int kCostBits = 8;
inline constexpr int kCostOfBit = 1 << kCostBits;

// 256 × log2(value), to within 2, for a value above 0.
constexpr int Log2Cost(uint64_t value) {
  const int zeros = std::countl_zero(value);
  const auto fraction = static_cast<int>(value << zeros >> 55 & 255);
  // A parabola bends the straight line between two powers of two.
  return (63 - zeros) * kCostOfBit + fraction + ((fraction * (256 - fraction) * 89 + 32768) >> 16);
}

}  // namespace splaypix::core
