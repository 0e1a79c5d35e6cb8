#include "codec/transforms/chroma_reduction.h"

#include <algorithm>
#include <array>
#include <vector>

#include "codec/transforms/jfif_colour.h"

namespace splaypix::core {
namespace {

// On JPEGs of the training photographs, two halve the pixels to correct, and more gain little.
constexpr int kRefits = 2;

// Tap k weighs the two pixels that lie 2k beyond a sample's own two, in 128ths. For the smooth
// filter, least squares gives 2/3 × (-1/3)^k.
using Taps = std::array<int16_t, 4>;
constexpr int kReach = 2 * (std::tuple_size_v<Taps> - 1) + 1;

Taps TapsOf(ChromaAxis axis) {
  return axis.filter == ChromaAxis::kSmooth ? Taps{85, -28, 9, -2} : Taps{64, 0, 0, 0};
}

// Of a sample's first pixel; its second is `halved()` further on.
int FirstPixel(ChromaAxis axis, uint32_t sample) {
  return static_cast<int>(axis.halved() ? 2 * sample - axis.phase : sample);
}

// Repeating the edge sample, as the enlargement does, mirrors the pixels.
int Mirrored(int pixel, int pixels) {
  return std::clamp(pixel < 0 ? -1 - pixel : std::min(pixel, 2 * pixels - 1 - pixel), 0,
                    pixels - 1);
}

void ReduceChroma(ConstPixelView full, const ChromaSampling& sampling, PixelView small) {
  const auto width = static_cast<int>(full.width), height = static_cast<int>(full.height);
  const Taps across = TapsOf(sampling.x), down = TapsOf(sampling.y);
  const int second_x = sampling.x.halved() ? 1 : 0, second_y = sampling.y.halved() ? 1 : 0;
  std::vector<int32_t> padded(width + 2 * kReach);
  int32_t* const sums = padded.data() + kReach;
  for (uint32_t row = 0; row < small.height; ++row) {
    std::fill(padded.begin(), padded.end(), 0);
    const int y = FirstPixel(sampling.y, row);
    for (int k = 0; k < std::ssize(down) && down[k] != 0; ++k) {
      const uint8_t* const upper = full.Row(Mirrored(y - 2 * k, height));
      const uint8_t* const lower = full.Row(Mirrored(y + second_y + 2 * k, height));
      for (int x = 0; x < width; ++x)
        sums[x] += down[k] * static_cast<int16_t>(upper[x] + lower[x]);
    }
    for (int beyond = 1; beyond <= kReach; ++beyond) {
      sums[-beyond] = sums[Mirrored(-beyond, width)];
      sums[width - 1 + beyond] = sums[Mirrored(width - 1 + beyond, width)];
    }
    uint8_t* const out = small.Row(row);
    const int32_t* const start = sums + FirstPixel(sampling.x, 0);
    for (size_t column = 0, columns = small.width; column < columns; ++column) {
      const int32_t* const first = start + (column << second_x);
      int32_t sum = 1 << 13;
      for (ptrdiff_t k = 0; k < std::ssize(across); ++k) {
        sum += across[k] * (first[-2 * k] + first[second_x + 2 * k]);
      }
      out[column] = static_cast<uint8_t>(std::clamp(sum >> 14, 0, 255));
    }
  }
}

// The chroma of a clipped colour, if the overshoot was as `enlarged` implies.
Chroma Unclipped(const uint8_t* rgb, Chroma enlarged) {
  const LumaRange range = LumasFor(rgb, enlarged);
  std::array<int, 3> colour = ColourOffsets(enlarged);
  for (int c = 0; c < 3; ++c) {
    const int implied = (range.low + range.high) / 2 + colour[c];
    colour[c] = rgb[c] == 0     ? std::min(implied, 0)
                : rgb[c] == 255 ? std::max(implied, 255)
                                : rgb[c];
  }
  return ChromaOf(colour.data());
}

}  // namespace

void EstimateSmallPlanes(ConstPixelView block, const ChromaSampling& sampling, PixelView cb,
                         PixelView cr) {
  const PixelBuffer full_cb(block.width, block.height, {1, 255});
  const PixelBuffer full_cr(block.width, block.height, {1, 255});
  std::vector<std::array<uint16_t, 2>> clipped;
  for (uint32_t y = 0; y < block.height; ++y) {
    uint8_t *const cbs = full_cb.view().Row(y), *const crs = full_cr.view().Row(y);
    const uint8_t* rgb = block.Row(y);
    for (uint32_t x = 0; x < block.width; ++x, rgb += block.format.channels) {
      const Chroma own = ChromaOf(rgb);
      cbs[x] = static_cast<uint8_t>(own.cb);
      crs[x] = static_cast<uint8_t>(own.cr);
      // Black and white say too little of their overshoot.
      if (MayBeClipped(rgb) && !IsGrey(rgb)) {
        clipped.push_back({static_cast<uint16_t>(x), static_cast<uint16_t>(y)});
      }
    }
  }
  const int refits = clipped.size() < block.pixel_count() / 64 ? 0 : kRefits;
  for (int refit = 0;; ++refit) {
    ReduceChroma(full_cb.view(), sampling, cb);
    ReduceChroma(full_cr.view(), sampling, cr);
    if (refit == refits) return;
    for (const auto [x, y] : clipped) {
      const Chroma filled =
          Unclipped(block.Pixel(x, y), {SmallPlaneRow(cb, sampling, y).Sixteenths(x) >> 4,
                                        SmallPlaneRow(cr, sampling, y).Sixteenths(x) >> 4});
      // Going twice as far at first gets there in fewer rounds.
      const int stride = refit + 1 < refits ? 2 : 1;
      const auto approach = [&](uint8_t& value, int aim) {
        value = static_cast<uint8_t>(std::clamp(value + (aim - value) * stride, 0, 255));
      };
      approach(full_cb.view().Row(y)[x], filled.cb);
      approach(full_cr.view().Row(y)[x], filled.cr);
    }
  }
}

}  // namespace splaypix::core
