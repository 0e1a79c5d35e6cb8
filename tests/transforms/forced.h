// Blocks with a transform and settings drawn at random, whatever the encoder would choose.
#pragma once

#include <random>

#include "codec/block/transformed_blocks.h"
#include "codec/transforms/chroma_recovery.h"
#include "tests/transforms/pictures.h"

namespace splaypix::core {

inline constexpr Method kTransformMethods[] = {Method::kInsets, Method::kEnlarged, Method::kJfif,
                                               Method::kDifferences};

struct ForcedBlock {
  Image image;
  Bytes data;
};

inline ForcedBlock ForceTransform(Method method, uint32_t seed) {
  std::mt19937 random(seed);
  const auto below = [&](uint32_t end) { return static_cast<uint32_t>(random() % end); };
  const uint32_t width = 1 + below(seed % 4 == 0 ? 4 : 150), height = 1 + below(20);
  const uint32_t maxval = std::array{1U, 5U, 255U, 1000U, 65535U}[below(5)];
  const int channels = 1 + static_cast<int>(below(4));
  const SampleFormat format = method == Method::kJfif ? SampleFormat{3 + channels % 2, 255}
                                                      : SampleFormat{channels, maxval};
  ForcedBlock forced{Noise(width, height, format, seed), {}};
  const PixelView block = forced.image.view();
  Workers workers;
  const InnerCoder plain = [&](ConstPixelView inner, PaletteSpan palette) {
    return CodedBlock(PlainBlock(inner, palette, Level::kFast, workers));
  };

  if (method == Method::kInsets) {
    std::vector<Rect> insets(std::min(width, 3U));
    for (Rect& inset : insets) {
      inset = {0, 0, 1 + below(std::max(width / 3, 1U)), 1 + below(height)};
      inset.x = below(width - inset.width + 1);
      inset.y = below(height - inset.height + 1);
    }
    CodeInsets(block, {}, insets, plain).Write(forced.data);
  } else if (method == Method::kEnlarged) {
    Enlargement enlargement;
    enlargement.columns.period.resize(1 + below(width));
    enlargement.rows.period.resize(1 + below(height));
    for (uint8_t& repeats : enlargement.columns.period) repeats = below(2);
    for (uint8_t& repeats : enlargement.rows.period) repeats = below(2);
    for (uint32_t i = 0; i < width * height; ++i) {
      const uint32_t x = i % width, y = i / width;
      const uint8_t* const from = enlargement.rows.Repeats(y)
                                      ? block.Pixel(x, y - 1)
                                      : block.Pixel(enlargement.columns.Repeats(x) ? x - 1 : x, y);
      std::memmove(block.Pixel(x, y), from, format.pixel_bytes());
    }
    CodeEnlarged(block, {}, enlargement, plain).Write(forced.data);
  } else if (method == Method::kJfif) {
    ChromaSampling sampling;
    for (ChromaAxis* axis : {&sampling.x, &sampling.y}) {
      axis->filter = static_cast<ChromaAxis::Filter>(below(3));
      axis->phase = axis->halved() ? below(2) : 0;
    }
    for (uint8_t& rounding : sampling.rounding) rounding = sampling.full() ? 0 : below(16);
    // The guess is nearly right for half of the seeds, and hopeless for the others.
    if (seed % 2 == 1) {
      CopyPixels(FormerJpeg(width, height, sampling, format.channels, 4).view(), block);
    }
    JfifGuess guess{sampling, MakeJfifPlanes(sampling, block)};
    RecoverSmallPlanes(block, sampling, guess.planes);
    CodeJfif(block, std::move(guess), plain, plain, workers).Write(forced.data);
  } else {
    const Lags lags{below(seed % 2 == 0 ? 3 : 160), below(seed % 3 == 0 ? 2 : 24)};
    CodeDifferences(block, lags, plain).Write(forced.data);
  }
  return forced;
}

}  // namespace splaypix::core
