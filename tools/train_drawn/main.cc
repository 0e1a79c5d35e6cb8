// Trains the full stream's priors or the lean stream's codebooks: codes the images from those so
// far, fits new ones to what that taught, and goes round again. See docs/training.md.
#include <algorithm>
#include <cstdio>
#include <random>
#include <string_view>
#include <utility>
#include <vector>

#include "codec/drawn/full_coder.h"
#include "codec/drawn/lean/lean_coder.h"
#include "formats/container/canvas.h"
#include "formats/container/metadata.h"
#include "tools/common/files.h"
#include "tools/train_drawn/codebook_fitting.h"
#include "tools/train_drawn/fitting.h"

namespace splaypix::core::drawn {
namespace {

constexpr int kRounds = 3;
constexpr uint32_t kLargestSide = 768, kLargestSideAtMax = 256;

// A two-colour image such as a scanner would make of the picture: enlarged, noisy and thresholded.
Image Scan(ConstPixelView picture, uint32_t scale, std::mt19937& random) {
  Image scan;
  scan.info.width = std::min((picture.width - 1) * scale, kLargestSide);
  scan.info.height = std::min((picture.height - 1) * scale, kLargestSide);
  scan.info.format = {1, 1};
  for (uint32_t y = 0; y < scan.info.height; ++y) {
    for (uint32_t x = 0; x < scan.info.width; ++x) {
      uint32_t sum = 0;
      for (uint32_t i = 0; i < scale * scale; ++i)
        sum += picture.Sample((x + i % scale) / scale, (y + i / scale) / scale, 1);
      const uint32_t grey = sum / (scale * scale) * 255 / picture.format.maxval;
      scan.samples.push_back(grey + random() % (8 * scale) > 160);
    }
  }
  return scan;
}

// Returns the size of the images' middle parts.
size_t Teach(const std::vector<Image>& images, Level level, ByteSpan priors, PriorFitter& fitter) {
  size_t bytes = 0;
  for (const Image& image : images) {
    const ConstPixelView part =
        image.view().Middle(level == Level::kMax ? kLargestSideAtMax : kLargestSide);
    const TileMap tiles(part.width, part.height, TileKind::kDrawn);
    const Canvas<uint32_t> canvas(part);
    const std::vector<Rgba> palette = Palette(image.info);
    Header header = ChooseHeader(canvas, tiles, part.format, palette.size(), level);
    if (header.model == Model::kLean) header.model = Model::kCounting;
    if (header.model == Model::kTwoColoursBlended) header.model = Model::kTwoColours;
    std::vector<Lesson> lessons(kPriorBytes);
    const full::Job job{tiles, header, palette, {priors, lessons.data()}, nullptr};
    bytes +=
        full::Encode(part, canvas, job, header.two_colours() ? kNoSearch : EffortAt(level)).size();
    fitter.Add(lessons);
  }
  return bytes;
}

Bytes TrainCodebooks(const std::vector<Image>& images) {
  Bytes file = lean::UntrainedCodebooks();
  Workers workers(1);
  for (int round = 1; round <= kRounds; ++round) {
    const lean::Codebooks codebooks(file);
    std::vector<lean::Histogram> histograms;
    const auto observe = [&](const lean::LetterRecorder& letters) {
      histograms.insert(histograms.end(), letters.histograms().begin(), letters.histograms().end());
    };
    size_t bytes = 0;
    for (const Image& image : images) {
      const Image plain = image.info.indexed ? ToRgba(image) : image;
      const ConstPixelView part = plain.view().Middle(kLargestSide);
      const TileMap tiles(part.width, part.height, TileKind::kDrawn);
      const Canvas<uint32_t> canvas(part);
      const Header header = ChooseHeader(canvas, tiles, part.format, 0, Level::kFast);
      const lean::Recipe recipe{.effort = EffortAt(Level::kDefault), .observer = observe};
      bytes +=
          lean::Encode(part, canvas, {tiles, header, codebooks, workers, nullptr}, recipe).size();
    }
    std::printf("round %d: %zu bytes\n", round, bytes);
    file = lean::FitCodebooks(histograms);
  }
  return file;
}

Bytes TrainPriors(const std::vector<Image>& images) {
  Bytes priors = UntrainedPriors();
  for (int round = 1; round <= kRounds; ++round) {
    PriorFitter fitter;
    const size_t at_default = Teach(images, Level::kDefault, priors, fitter);
    const size_t at_max = Teach(images, Level::kMax, priors, fitter);
    std::printf("round %d: %zu bytes at default, %zu at max\n", round, at_default, at_max);
    priors = fitter.Fit(priors);
  }
  return priors;
}

// Those of the folder, and scans made of some.
std::vector<Image> TrainingImages(const char* folder) {
  std::vector<Image> images;
  for (tools::NamedImage& named : tools::ReadImageSet(folder)) {
    if (named.image.info.format.pixel_bytes() <= 4) images.push_back(std::move(named.image));
  }
  std::mt19937 random(1);
  for (size_t i = 0, count = images.size(); i < count; i += 3) {
    if (std::min(images[i].info.width, images[i].info.height) < 200 ||
        images[i].info.format.channels < 3)
      continue;
    images.push_back(Scan(images[i].view(), 1 + static_cast<uint32_t>(i % 4), random));
  }
  return images;
}

}  // namespace
}  // namespace splaypix::core::drawn

int main(int argc, char** argv) {
  namespace drawn = splaypix::core::drawn;
  const std::string_view what = argc == 4 ? argv[1] : "";
  if (what != "priors" && what != "codebooks") {
    std::fputs("usage: train_drawn priors|codebooks FOLDER_OF_IMAGES OUTPUT_FILE\n", stderr);
    return 2;
  }
  try {
    const auto images = drawn::TrainingImages(argv[2]);
    splaypix::tools::WriteFile(
        argv[3], what == "priors" ? drawn::TrainPriors(images) : drawn::TrainCodebooks(images));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "train_drawn: %s\n", error.what());
    return 1;
  }
  return 0;
}
