// Fits the weights of codec/block/tile_odds.cc: codes every tile of the images in both coders,
// and prints the weights of a logistic regression as source. See docs/training.md.
#include <cmath>
#include <cstdio>
#include <numeric>
#include <random>
#include <vector>

#include "codec/block/photo_tiles.h"
#include "codec/block/tile_odds.h"
#include "codec/drawn/lean/lean_coder.h"
#include "tools/common/files.h"

namespace splaypix::core {
namespace {

constexpr size_t kFeatures = std::tuple_size_v<TileFeatures>;
constexpr uint32_t kLargestSide = 768;

// What a level makes of decoding time. The times are those of a Zen 3 with AVX2.
struct Pace {
  const char* name;
  double bits_per_nanosecond;
  double nanoseconds_per_letter, nanoseconds_per_photo_sample;
};
constexpr Pace kPaces[] = {
    {"fast", 0.02, 11, 5.5}, {"usual", 0.004, 28, 7.5}, {"smallest", 0, 0, 0}};

struct Tile {
  TileFeatures features;
  double photo_bits, drawn_bits, samples, letters;

  // By being a photo.
  double Gain(const Pace& pace) const {
    const double time =
        letters * pace.nanoseconds_per_letter - samples * pace.nanoseconds_per_photo_sample;
    return drawn_bits - photo_bits + time * pace.bits_per_nanosecond;
  }
};

using Vector = std::array<double, kFeatures>;
using Equations = std::array<std::array<double, kFeatures + 1>, kFeatures>;

// By Gauss and Jordan; the matrix is positive definite.
Vector Solve(Equations rows) {
  for (size_t pivot = 0; pivot < kFeatures; ++pivot) {
    for (size_t row = 0; row < kFeatures; ++row) {
      const double factor = row == pivot ? 0 : rows[row][pivot] / rows[pivot][pivot];
      for (size_t column = 0; column <= kFeatures; ++column)
        rows[row][column] -= factor * rows[pivot][column];
    }
  }
  Vector solution;
  for (size_t row = 0; row < kFeatures; ++row)
    solution[row] = rows[row][kFeatures] / rows[row][row];
  return solution;
}

// By Newton's method. Each tile counts by the bits at stake.
Vector Regress(const std::vector<Tile>& tiles, const Pace& pace) {
  constexpr int kRounds = 20;
  Vector weights{};
  for (int round = 0; round < kRounds; ++round) {
    Equations rows{};
    for (const Tile& tile : tiles) {
      Vector x;
      std::ranges::transform(tile.features, x.begin(),
                             [](int32_t feature) { return feature / 256.0; });
      const double gain = tile.Gain(pace);
      const double chance =
          1 / (1 + std::exp(-std::inner_product(x.begin(), x.end(), weights.begin(), 0.0)));
      for (size_t row = 0; row < kFeatures; ++row) {
        const double share = std::abs(gain) * x[row];
        for (size_t column = 0; column < kFeatures; ++column)
          rows[row][column] += share * chance * (1 - chance) * x[column];
        rows[row][kFeatures] += share * ((gain > 0 ? 1 : 0) - chance);
      }
    }
    std::ranges::transform(weights, Solve(rows), weights.begin(), std::plus());
  }
  return weights;
}

class Fit {
 public:
  void Add(ConstPixelView image) {
    Workers workers(1);
    const TileMap photo(image.width, image.height, TileKind::kPhoto);
    const TileMap drawn(image.width, image.height, TileKind::kDrawn);
    std::vector<uint32_t> photo_bits(photo.kinds.size()), drawn_bits(photo_bits),
        letters(photo_bits);
    Bytes unused;
    EncodePhotoTiles(image, photo, Level::kDefault, workers, unused, &photo_bits);
    const drawn::Canvas<uint32_t> canvas(image);
    const drawn::Header header = ChooseHeader(canvas, drawn, image.format, 0, Level::kFast);
    drawn::lean::Encode(image, canvas,
                        {drawn, header, drawn::lean::Codebooks::BuiltIn(), workers, &drawn_bits},
                        {.effort = drawn::EffortAt(Level::kDefault), .tile_letters = &letters});

    const std::vector<Rect> bounds = photo.BoundsOf(TileKind::kPhoto);
    const std::vector<TileSurvey> surveys = SurveyTiles(image, bounds);
    for (size_t tile = 0; tile < bounds.size(); ++tile) {
      const double samples = bounds[tile].width * bounds[tile].height * image.format.colours();
      tiles_.push_back({FeaturesOf(surveys[tile]), 1.0 * photo_bits[tile], 1.0 * drawn_bits[tile],
                        samples, 1.0 * letters[tile]});
    }
  }

  void Print(const char* name) const {
    std::printf("constexpr Weights %s{\n", name);
    for (const Pace& pace : kPaces) {
      std::printf("    .%s = {", pace.name);
      const char* separator = "";
      for (const double weight : Regress(tiles_, pace)) {
        std::printf("%s%ld", std::exchange(separator, ", "), std::lround(16 * weight));
      }
      std::puts("},");
    }
    std::puts("};");
  }

 private:
  std::vector<Tile> tiles_;
};

// A patch of the picture again and again, as in the patterned backgrounds of screenshots.
PixelBuffer Wallpaper(ConstPixelView picture, std::mt19937& random) {
  PixelBuffer wallpaper(picture.width, picture.height, picture.format);
  const uint32_t width = std::min<uint32_t>(8 + random() % 120, picture.width);
  const uint32_t height = std::min<uint32_t>(8 + random() % 120, picture.height);
  for (uint32_t y = 0; y < picture.height; ++y) {
    for (uint32_t x = 0; x < picture.width; ++x) {
      std::memcpy(wallpaper.view().Pixel(x, y), picture.Pixel(x % width, y % height),
                  picture.format.pixel_bytes());
    }
  }
  return wallpaper;
}

PixelBuffer Greens(ConstPixelView picture) {
  PixelBuffer greens(picture.width, picture.height, {1, picture.format.maxval});
  for (uint32_t y = 0; y < picture.height; ++y) {
    for (uint32_t x = 0; x < picture.width; ++x)
      greens.view().SetSample(x, y, 0, picture.Sample(x, y, 1));
  }
  return greens;
}

void Train(std::span<char*> folders) {
  Fit grey, colour;
  const auto add = [&](ConstPixelView picture) {
    colour.Add(picture);
    grey.Add(Greens(picture).view());
  };
  std::mt19937 random(1);
  for (const char* folder : folders) {
    for (const auto& [path, image] : tools::ReadImageSet(folder)) {
      const ImageInfo& info = image.info;
      if (info.format.colours() < 3 || info.format.deep() || info.width * info.height < 256 * 256)
        continue;
      const ConstPixelView part = image.view().Middle(kLargestSide);
      add(part);
      if (random() % 4 == 0) add(Wallpaper(part, random).view());
    }
  }
  grey.Print("kGrey");
  colour.Print("kColour");
}

}  // namespace
}  // namespace splaypix::core

int main(int argc, char** argv) {
  if (argc < 2) {
    std::fputs("usage: train_tiles FOLDER_OF_IMAGES...\n", stderr);
    return 2;
  }
  try {
    splaypix::core::Train(std::span(argv + 1, argv + argc));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "train_tiles: %s\n", error.what());
    return 1;
  }
  return 0;
}
