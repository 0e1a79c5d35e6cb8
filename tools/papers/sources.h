// The synthetic inputs that the papers describe, from which their figures can be reproduced.
#pragma once

#include <bit>
#include <cstdint>
#include <random>

#include "codec/base/bytes.h"

namespace splaypix::papers {

// Jones's file 11: the 256 letters in order, 64 times.
inline core::Bytes JonesFile11() {
  core::Bytes file(64 * 256);
  for (size_t i = 0; i < file.size(); ++i) file[i] = static_cast<uint8_t>(i);
  return file;
}

// File 12: the same, with the bits of each letter reversed.
inline core::Bytes JonesFile12() {
  core::Bytes file = JonesFile11();
  for (uint8_t& letter : file) {
    int reversed = 0;
    for (int bit = 0; bit < 8; ++bit) reversed = 2 * reversed + (letter >> bit & 1);
    letter = static_cast<uint8_t>(reversed);
  }
  return file;
}

// File 13: the letters in order 7 times, in runs that double from the third time on.
inline core::Bytes JonesFile13() {
  core::Bytes file;
  for (const size_t run : {1, 1, 2, 4, 8, 16, 32}) {
    for (int letter = 0; letter < 256; ++letter) file.insert(file.end(), run, letter);
  }
  return file;
}

// The size of Douglass et al.'s two random images.
inline constexpr size_t kDouglassBytes = 750000;

inline core::Bytes UniformBytes(size_t size, uint32_t seed = 1) {
  std::mt19937 random(seed);
  core::Bytes file(size);
  for (uint8_t& letter : file) letter = static_cast<uint8_t>(random());
  return file;
}

// One letter has the chance 1/2, another 1/4, and so on.
inline core::Bytes HalvingBytes(size_t size, uint32_t seed = 1) {
  std::mt19937 random(seed);
  core::Bytes file(size);
  for (uint8_t& letter : file) {
    letter = static_cast<uint8_t>(std::countr_zero(static_cast<uint32_t>(random())) * 101 + 7);
  }
  return file;
}

}  // namespace splaypix::papers
