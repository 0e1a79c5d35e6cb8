// The small arithmetic from which Markov states are made.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "codec/base/compiler.h"

namespace splaypix::core::drawn {

// Mixes a colour, or any other number, into a hash whose top bits are the good ones.
constexpr uint32_t Hash(uint32_t seed, uint64_t value) {
  const auto folded =
      static_cast<uint32_t>(value) + static_cast<uint32_t>(value >> 32) * 0x2C1B3C6DU;
  return (std::rotl(seed, 13) + folded) * 0x9E3779B1U;
}

// 1 for unequal colours, else 0. Written as arithmetic, because compilers turn comparisons that
// feed a Markov state into branches, which the processor cannot predict.
constexpr uint32_t Differ(uint32_t a, uint32_t b) { return (0 - uint64_t{a ^ b}) >> 63; }
constexpr uint32_t Differ(uint64_t a, uint64_t b) { return ((a ^ b) | (0 - (a ^ b))) >> 63; }
// The same for value > limit.
constexpr uint32_t Above(int value, int limit) {
  return static_cast<uint32_t>(limit - value) >> 31;
}

// The sum of the differences between two colours' bytes.
template <typename Colour>
constexpr int Distance(Colour a, Colour b) {
  int sum = 0;
  for (size_t shift = 0; shift < 8 * sizeof(Colour); shift += 8) {
    const int step = static_cast<int>(a >> shift & 255) - static_cast<int>(b >> shift & 255);
    sum += step < 0 ? -step : step;
  }
  return sum;
}

// The number of bits in `value`: 0, 1, 2, 2, 3, ...
constexpr int Octave(uint32_t value) { return 63 ^ std::countl_zero(2 * uint64_t{value} + 1); }

// Octave() up to 7. The instruction for it is slow on AMD's processors.
inline constexpr std::array<uint8_t, 128> kSmallOctaves = [] {
  std::array<uint8_t, 128> octaves{};
  for (uint32_t value = 0; value < octaves.size(); ++value) octaves[value] = Octave(value);
  return octaves;
}();

// 0, 1, 2, 3, 4, 6, 8, 12, 16, ... as 0, 1, 2, 3, 4, 5, 6, 7, 8, ...
constexpr int HalfOctave(uint32_t value) {
  if (value < 4) return static_cast<int>(value);
  const int octave = Octave(value);
  return 2 * octave - 4 + static_cast<int>(value >> (octave - 2));
}

// From 0 to 11: half octaves up to 8, then whole ones.
constexpr int RoughnessClass(int roughness) {
  const int small = std::min(roughness, 7);
  return small - Above(small, 4) - Above(small, 6) + std::min(Octave(roughness / 8), 6);
}

// 0, 1, -1, 2, -2, ... as 0, 1, 2, 3, 4, ..., and back.
constexpr uint32_t Fold(int value) { return (-2 * value) ^ (-value >> 31); }
constexpr int Unfold(uint32_t number) {
  return -(static_cast<int>(number / 2) ^ -static_cast<int>(number % 2));
}

}  // namespace splaypix::core::drawn
