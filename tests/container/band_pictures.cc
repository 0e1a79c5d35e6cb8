#include "tests/container/band_pictures.h"

#include <cmath>
#include <cstring>

namespace splaypix::core {
namespace {

using enum SampleType;
using enum ColourModel;

// Without std::sin, whose last digits differ between machines.
double Wave(double phase) {
  const double t = phase - std::floor(phase);
  return 20 * t * (t - 0.5) * (t - 1);
}

std::vector<Image> Stack(uint32_t pages, const std::function<Image(uint32_t)>& page) {
  std::vector<Image> stack;
  for (uint32_t i = 0; i < pages; ++i) stack.push_back(page(i));
  return stack;
}

void AddIntegers(std::vector<BandCase>& cases) {
  const auto add = [&](const char* name, const BandFormat& format, const SampleAt& sample) {
    cases.push_back({name, {BandPicture(37, 26, format, sample)}});
  };
  add("signed-12", {kSigned, 12, 1, kGrey},
      [](auto x, auto y, auto) { return Heights(x, y) / 4 - 1200; });
  add("no-data", {kSigned, 16},
      [](auto x, auto y, auto) { return x > 2 * y ? -32768 : Heights(x, y); });
  add("stepped-64", {kSigned, 64},
      [](auto x, auto y, auto) { return Heights(x, y) * int64_t{-999'999'999'989}; });
  add("cliff-32", {kUnsigned, 32},
      [](auto x, auto y, auto) { return Heights(x, y) + 3000 * x + (y > 24 ? 90000000 : 0); });
  add("noisy-40", {kUnsigned, 40},
      [](auto x, auto y, auto) { return static_cast<uint64_t>((Hills(x, y) + 2) * 1e11); });
  add("labels-64", {kUnsigned, 64},
      [](auto x, auto y, auto) { return Scramble(Heights(x, y) / 200, 0, 0); });
  add("random-32", {kUnsigned, 32}, Scramble);
  add("cmyk", {kUnsigned, 8, 4, kCmyk},
      [](auto x, auto y, auto band) { return Heights(x, y) / (40 + 9 * band); });
  add("lab", {kUnsigned, 8, 3, kLab},
      [](auto x, auto y, auto band) { return Heights(x, y, band) / 90 - (band > 0 ? 50 : 0); });
  // More than one block.
  cases.push_back(
      {"seventy-bands", {BandPicture(260, 1, {kUnsigned, 16, 70}, [](auto x, auto, auto band) {
         return (Heights(x, 0) * band + Heights(x, 0, 1) * (70 - band)) / 700;
       })}});
}

void AddFloats(std::vector<BandCase>& cases) {
  const auto add = [&](const char* name, int bits, uint32_t bands, const SampleAt& sample) {
    cases.push_back(
        {name, {BandPicture(37, 26, {kFloat, bits, bands, bands == 3 ? kRgb : kNone}, sample)}});
  };
  add("half", 16, 1, [](auto x, auto y, auto) { return Heights(x, y) + 0x3000; });
  add("whole", 32, 1,
      [](auto x, auto y, auto) { return BitsOf(static_cast<float>(Heights(x, y) - 5000)); });
  add("hundredths", 64, 1,
      [](auto x, auto y, auto) { return BitsOf((Heights(x, y) - 5000) / 100.0); });
  add("offset", 32, 1, [](auto x, auto y, auto) {
    const float scaled = static_cast<float>(Heights(x, y)) * 0.0123F;
    return BitsOf(scaled - 60.7F);
  });
  add("through-zero", 32, 1,
      [](auto x, auto y, auto) { return BitsOf(static_cast<float>(Hills(x, y))); });
  add("widened", 64, 1,
      [](auto x, auto y, auto) { return BitsOf(double{static_cast<float>(Hills(x, y) + 9)}); });
  add("repeats", 32, 3, [](auto x, auto y, auto band) {
    return BitsOf(static_cast<float>(Hills(x / 2, y / 2, band / 2) + 3));
  });
  add("not-numbers", 32, 1, [](auto x, auto y, auto) {
    const uint64_t odd[] = {0x7F800000, 0xFF800000, 0x80000000, 1, BitsOf(-9999.0F)};
    return y < 9   ? Scramble(x, y, 0) | 0x7F800000
           : x < 5 ? odd[x]
                   : BitsOf(static_cast<float>(Heights(x, y)));
  });
  add("smooth", 64, 1, [](auto x, auto y, auto) {
    return x == 9 && y == 7 ? ~uint64_t{0} : BitsOf(-40 - x * 0.01370913 - y * std::sqrt(0.0002));
  });
  add("own-units", 32, 2, [](auto x, auto y, auto band) {
    return BitsOf(
        static_cast<float>(band == 0 ? Hills(x, y) * 1e-6 : std::sqrt(Heights(x, y, 1) / 300)));
  });
}

void AddStacks(std::vector<BandCase>& cases) {
  cases.push_back({"stack-grey", Stack(10, [](uint32_t page) {
                     return BandPicture(
                         30, 20, {kUnsigned, 16, 1, kGrey},
                         [=](auto x, auto y, auto) { return Heights(x, y) * (20 + page) / 20; });
                   })});
  cases.push_back({"stack-float", Stack(3, [](uint32_t page) {
                     return BandPicture(30, 20, {kFloat, 32, 2}, [=](auto x, auto y, auto band) {
                       return BitsOf(
                           static_cast<float>(Hills(x, y, band) + 3 + (x > 20 ? page * 0.01 : 0)));
                     });
                   })});
}

}  // namespace

Image BandPicture(uint32_t width, uint32_t height, const BandFormat& format,
                  const SampleAt& sample) {
  Image image;
  image.info.width = width;
  image.info.height = height;
  SetBandFormat(image.info, format);
  image.samples.resize(image.row_bytes() * height);
  uint8_t* to = image.samples.data();
  for (uint32_t i = 0; i < width * height * format.bands; ++i, to += format.sample_bytes()) {
    const uint64_t bits =
        sample(i / format.bands % width, i / format.bands / width, i % format.bands);
    std::memcpy(to, &bits, format.sample_bytes());
  }
  return image;
}

uint64_t BitsOf(float value) { return std::bit_cast<uint32_t>(value); }
uint64_t BitsOf(double value) { return std::bit_cast<uint64_t>(value); }

uint64_t Scramble(uint32_t x, uint32_t y, uint32_t seed) {
  uint64_t bits = (uint64_t{x} << 40 ^ uint64_t{y} << 20 ^ seed) + 1;
  for (int round = 0; round < 3; ++round) bits = (bits ^ bits >> 29) * 0x9E3779B97F4A7C15;
  return bits ^ bits >> 32;
}

double Hills(uint32_t x, uint32_t y, uint32_t seed) {
  const double noise = static_cast<double>(Scramble(x, y, seed) >> 11) * 0x1p-53;
  return 0.6 * Wave(x / 91.0 + y / 230.0 + seed * 0.37) +
         0.4 * Wave(y / 67.0 - x / 310.0 + seed * 0.61) + noise / 100;
}

int32_t Heights(uint32_t x, uint32_t y, uint32_t seed) {
  return static_cast<int32_t>(5000 + 4000 * Hills(x, y, seed));
}

std::vector<BandCase> BandCases() {
  std::vector<BandCase> cases;
  AddIntegers(cases);
  AddFloats(cases);
  AddStacks(cases);
  return cases;
}

}  // namespace splaypix::core
