// Writes a PNG that looks like a photograph: hazy ridges under a clouded sky, with sensor noise.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

#include "formats/other_formats/image_file.h"
#include "tools/common/files.h"

namespace {

namespace core = splaypix::core;

constexpr int kWidth = 1024, kHeight = 640, kRidges = 5;

using Colour = std::array<double, 3>;

// From -0.5 to 0.5, and always the same for the same arguments.
double Hash(uint32_t x, uint32_t y, uint32_t seed) {
  uint32_t mixed = x * 0x9E3779B1 + y * 0x85EBCA77 + seed * 0xC2B2AE3D;
  for (int round = 0; round < 2; ++round) mixed = (mixed ^ mixed >> 15) * 0x2C1B3C6D;
  return mixed / 4294967296.0 - 0.5;
}

double SmoothNoise(double x, double y, uint32_t seed) {
  const auto column = static_cast<uint32_t>(x), row = static_cast<uint32_t>(y);
  const auto ease = [](double t) { return t * t * (3 - 2 * t); };
  const auto along = [&](uint32_t line) {
    return std::lerp(Hash(column, line, seed), Hash(column + 1, line, seed), ease(x - column));
  };
  return std::lerp(along(row), along(row + 1), ease(y - row));
}

// Detail at every scale, each half the size and `roughness` times as strong as the last.
double Fractal(double x, double y, double roughness, uint32_t seed) {
  double sum = 0, strength = 1;
  for (int octave = 0; octave < 7; ++octave, x *= 2, y *= 2, strength *= roughness) {
    sum += strength * SmoothNoise(x, y, 8 * seed + octave);
  }
  return sum;
}

Colour Mix(const Colour& from, const Colour& to, double share) {
  Colour mixed{};
  for (int i = 0; i < 3; ++i) mixed[i] = std::lerp(from[i], to[i], std::clamp(share, 0.0, 1.0));
  return mixed;
}

Colour Scene(double x, double y) {
  const Colour haze{196, 200, 214};
  Colour colour = Mix({62, 112, 186}, {246, 214, 178}, y / (0.5 * kHeight));
  colour = Mix(colour, {248, 244, 240}, 1.5 * Fractal(x / 260, y / 80, 0.55, 0));
  for (int ridge = 1; ridge <= kRidges; ++ridge) {
    const double crest = kHeight * (0.3 + 0.1 * ridge + 0.2 * Fractal(x / 280, 0, 0.5, ridge));
    if (y < crest - 1) continue;
    const double light = 0.45 + 0.5 * Fractal(x / 130, y / 90, 0.75, 10 + ridge);
    const Colour ground = Mix({14, 34, 26}, {128, 142, 66}, light);
    colour = Mix(colour, Mix(haze, ground, 0.19 * ridge), (y - crest + 1) / 2);
  }
  return colour;
}

core::Image Photograph() {
  core::Image image;
  image.info.width = kWidth;
  image.info.height = kHeight;
  for (int y = 0; y < kHeight; ++y) {
    for (int x = 0; x < kWidth; ++x) {
      const Colour colour = Scene(x, y);
      for (int channel = 0; channel < 3; ++channel) {
        const double noisy = colour[channel] + 4 * Hash(x, y, 200) + Hash(x, y, 201 + channel);
        image.samples.push_back(static_cast<uint8_t>(std::clamp(noisy, 0.0, 255.0)));
      }
    }
  }
  return image;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) {
    std::fputs("usage: make_sample OUTPUT.png\n", stderr);
    return 2;
  }
  try {
    splaypix::tools::WriteFile(argv[1],
                               core::WriteImageFile({Photograph()}, core::SourceFormat::kPng));
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "make_sample: %s\n", error.what());
    return 1;
  }
}
