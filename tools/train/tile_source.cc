#include "tools/train/tile_source.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "codec/base/tiles.h"
#include "curves/neighbourhood.h"

namespace splaypix::train {
namespace {

constexpr int kSide = core::kTileSide;
constexpr float kLongestStride = 2.5F;  // source pixels per pixel of the tile
constexpr int kMargin = 8;              // for the resampling filter
constexpr uint32_t kLeastSide = 192;

using Colour = std::array<float, 3>;
using Patch = std::array<std::array<Colour, kSide>, kSide>;

struct Filter {
  int first = 0;
  std::vector<float> weights;
};

// Catmull-Rom, widened when shrinking.
Filter FilterAt(float centre, float stride) {
  const float width = std::max(stride, 1.0F);
  Filter filter{static_cast<int>(std::ceil(centre - 2 * width)), {}};
  float sum = 0;
  for (int at = filter.first; static_cast<float>(at) < centre + 2 * width; ++at) {
    const float t = std::abs(static_cast<float>(at) - centre) / width;
    filter.weights.push_back(t < 1 ? (1.5F * t - 2.5F) * t * t + 1
                                   : ((2.5F - 0.5F * t) * t - 4) * t + 2);
    sum += filter.weights.back();
  }
  for (float& weight : filter.weights) weight /= sum;
  return filter;
}

void Resample(core::ConstPixelView image, float stride, Random& random, Patch& patch) {
  const auto reach = static_cast<uint32_t>(stride * kSide) + 2 * kMargin;
  const size_t left = random.Below(image.width - reach), top = random.Below(image.height - reach);
  const float phase = kMargin - random.Uniform(0, 1);
  std::array<Filter, kSide> filters;
  for (int at = 0; at < kSide; ++at) filters[at] = FilterAt(phase + stride * at, stride);

  std::vector<float> line(reach * 3);
  for (int y = 0; y < kSide; ++y) {
    std::ranges::fill(line, 0.0F);
    size_t row = top + filters[y].first;
    for (const float weight : filters[y].weights) {
      const uint8_t* const samples = image.Pixel(left, row++);
      for (size_t i = 0; i < line.size(); ++i) line[i] += weight * samples[i];
    }
    for (int x = 0; x < kSide; ++x) {
      Colour colour{};
      const float* samples = &line[filters[x].first * 3];
      for (const float weight : filters[x].weights) {
        for (float& channel : colour) channel += weight * *samples++;
      }
      patch[y][x] = colour;
    }
  }
}

void Cut(core::ConstPixelView image, Random& random, Patch& patch) {
  const size_t left = random.Below(image.width - kSide + 1);
  const size_t top = random.Below(image.height - kSide + 1);
  for (int y = 0; y < kSide; ++y) {
    for (int x = 0; x < kSide; ++x) {
      std::copy_n(image.Pixel(left + x, top + y), 3, patch[y][x].begin());
    }
  }
}

void Fade(float gain, Patch& patch) {
  for (auto& row : patch) {
    for (Colour& colour : row) {
      for (float& channel : colour) channel = 100 + (channel - 100) * gain;
    }
  }
}

// Part of the noise is common to the three channels, as a camera's mostly is.
void AddNoise(Random& random, Patch& patch) {
  const float common = random.LogUniform(0.2F, 3), own = common * random.LogUniform(0.05F, 1.5F);
  for (auto& row : patch) {
    for (Colour& colour : row) {
      const float shared = common * random.Normal();
      for (float& channel : colour) channel += shared + own * random.Normal();
    }
  }
}

}  // namespace

TileSource::TileSource(std::vector<core::Image> images) {
  static_assert(kLongestStride * kSide + 2 * kMargin < kLeastSide);
  size_t pixels = 0;
  for (core::Image& image : images) {
    if (image.info.format != core::SampleFormat{3, 255}) continue;
    if (std::min(image.info.width, image.info.height) < kLeastSide) continue;
    pixels_up_to_.push_back(pixels += image.view().pixel_count());
    images_.push_back(std::move(image));
  }
  if (images_.empty()) {
    throw core::Error(core::Fault::kInvalidArgument,
                      "there is no 8-bit RGB image of at least 192 × 192 pixels");
  }
}

void TileSource::Draw(Random& random, core::PixelView tile) const {
  const auto chosen = std::ranges::upper_bound(pixels_up_to_, random.Below(pixels_up_to_.back()));
  const core::ConstPixelView image = images_[chosen - pixels_up_to_.begin()].view();

  Patch patch;
  if (random.Chance(0.3F)) {
    Resample(image, random.LogUniform(0.3F, kLongestStride), random, patch);
    if (random.Chance(0.3F)) Fade(random.LogUniform(0.15F, 1), patch);
    if (random.Chance(0.25F)) AddNoise(random, patch);
  } else {
    Cut(image, random, patch);
  }

  const int orientation = static_cast<int>(random.Below(core::kOrientations));
  for (int y = 0; y < kSide; ++y) {
    for (int x = 0; x < kSide; ++x) {
      // In half pixels from the centre.
      const core::Point from = core::Orient({2 * x + 1 - kSide, 2 * y + 1 - kSide}, orientation);
      const Colour& colour = patch[(from.y + kSide) / 2][(from.x + kSide) / 2];
      for (int c = 0; c < 3; ++c) {
        tile.Pixel(x, y)[c] = static_cast<uint8_t>(std::clamp(colour[c] + 0.5F, 0.0F, 255.0F));
      }
    }
  }
}

}  // namespace splaypix::train
