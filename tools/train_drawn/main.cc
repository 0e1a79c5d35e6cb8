// Trains the drawn coder's priors: codes the images from the priors so far, fits new ones to what
// that taught, and goes round again. The same files always give the same priors.
#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>
#include <vector>

#include "codec/drawn/drawn_coder.h"
#include "formats/image_file.h"
#include "formats/spz/metadata.h"
#include "tools/train_drawn/fitting.h"

namespace splaypix::core::drawn {
namespace {

constexpr int kRounds = 4;
constexpr uint32_t kLargestSide = 768;

std::vector<Image> ReadFolder(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> paths(std::filesystem::directory_iterator(folder), {});
  std::sort(paths.begin(), paths.end());
  std::vector<Image> images;
  for (const auto& path : paths) {
    std::ifstream in(path, std::ios::binary);
    const Bytes file(std::istreambuf_iterator<char>(in), {});
    try {
      images.push_back(ReadImageFile(file).front());
    } catch (const Error& error) {
      throw Error(error.fault(), path.string() + ": " + error.what());
    }
  }
  if (images.empty()) throw Error(Fault::kInvalidArgument, folder.string() + " holds no images");
  return images;
}

// Returns the size of the images' top left parts.
size_t Teach(const std::vector<Image>& images, Level level, ByteSpan priors, PriorFitter& fitter) {
  size_t bytes = 0;
  for (const Image& image : images) {
    const ConstPixelView part = image.view().Crop({0, 0, std::min(image.info.width, kLargestSide),
                                                   std::min(image.info.height, kLargestSide)});
    const TileMap tiles(part.width, part.height, TileKind::kDrawn);
    std::vector<Lesson> lessons(kPriorBytes);
    bytes +=
        EncodeDrawnFrom({priors, lessons.data()}, part, tiles, Palette(image.info), level).size();
    fitter.Add(lessons);
  }
  return bytes;
}

void Train(const char* folder, const char* output) {
  const std::vector<Image> images = ReadFolder(folder);
  Bytes priors = UntrainedPriors();
  for (int round = 1; round <= kRounds; ++round) {
    PriorFitter fitter;
    const size_t bytes = Teach(images, Level::kDefault, priors, fitter);
    std::printf("round %d: %zu bytes\n", round, bytes);
    priors = fitter.Fit(priors);
  }
  std::ofstream out(output, std::ios::binary);
  std::copy(priors.begin(), priors.end(), std::ostreambuf_iterator<char>(out));
  if (!out.flush()) throw Error(Fault::kIo, std::string(output) + " cannot be written");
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
