// Generated band images and stacks, for tests, golden files and the fuzzer's seeds.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "formats/container/image.h"

namespace splaypix::core {

// The bits of a sample, of which the image keeps as many as it has bytes for.
using SampleAt = std::function<uint64_t(uint32_t x, uint32_t y, uint32_t band)>;
Image BandPicture(uint32_t width, uint32_t height, const BandFormat& format,
                  const SampleAt& sample);

uint64_t BitsOf(float value);
uint64_t BitsOf(double value);

// Any 64 bits, the same for the same arguments.
uint64_t Scramble(uint32_t x, uint32_t y, uint32_t seed);
// Smooth, from about -1 to 1, with a little noise in all its digits.
double Hills(uint32_t x, uint32_t y, uint32_t seed = 0);
// Hills as whole numbers from about 1000 to 9000.
int32_t Heights(uint32_t x, uint32_t y, uint32_t seed = 0);

// Small files' worth of images that between them take every route through a band block.
struct BandCase {
  std::string name;
  std::vector<Image> pages;
};
std::vector<BandCase> BandCases();

}  // namespace splaypix::core
