// Trains the drawn coder's priors: codes the images from the priors so far, fits new ones to what
// that taught, and goes round again. The same files always give the same priors.
#include <algorithm>
#include <cstdio>
#include <random>
#include <utility>
#include <vector>

#include "codec/drawn/drawn_coder.h"
#include "formats/container/metadata.h"
#include "tools/common/files.h"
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
    const uint32_t side = level == Level::kMax ? kLargestSideAtMax : kLargestSide;
    const uint32_t width = std::min(image.info.width, side),
                   height = std::min(image.info.height, side);
    const ConstPixelView part = image.view().Crop(
        {(image.info.width - width) / 2, (image.info.height - height) / 2, width, height});
    const TileMap tiles(part.width, part.height, TileKind::kDrawn);
    std::vector<Lesson> lessons(kPriorBytes);
    bytes +=
        EncodeDrawnFrom({priors, lessons.data()}, part, tiles, Palette(image.info), level).size();
    fitter.Add(lessons);
  }
  return bytes;
}

void Train(const char* folder, const char* output) {
  std::vector<Image> images;
  for (tools::NamedImage& named : tools::ReadImageSet(folder)) {
    images.push_back(std::move(named.image));
  }
  std::mt19937 random(1);
  for (size_t i = 0, count = images.size(); i < count; i += 3) {
    if (std::min(images[i].info.width, images[i].info.height) < 200 ||
        images[i].info.format.channels < 3)
      continue;
    images.push_back(Scan(images[i].view(), 1 + static_cast<uint32_t>(i % 4), random));
  }
  Bytes priors = UntrainedPriors();
  for (int round = 1; round <= kRounds; ++round) {
    PriorFitter fitter;
    const size_t at_default = Teach(images, Level::kDefault, priors, fitter);
    const size_t at_max = Teach(images, Level::kMax, priors, fitter);
    std::printf("round %d: %zu bytes at default, %zu at max\n", round, at_default, at_max);
    priors = fitter.Fit(priors);
  }
  tools::WriteFile(output, priors);
}

}  // namespace
}  // namespace splaypix::core::drawn

int main(int argc, char** argv) {
  if (argc != 3) {
    std::fputs("usage: train_drawn FOLDER_OF_IMAGES PRIORS_FILE\n", stderr);
    return 2;
  }
  try {
    splaypix::core::drawn::Train(argv[1], argv[2]);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "train_drawn: %s\n", error.what());
    return 1;
  }
  return 0;
}
