// Compares every sample of two image files, without any help from the .spz code.
#include <algorithm>
#include <cstdio>

#include "formats/container/metadata.h"
#include "tools/common/files.h"

namespace {

using splaypix::core::Image;

bool SamePixels(const Image& first, const Image& second) {
  return first.info.width == second.info.width && first.info.format == second.info.format &&
         Palette(first.info) == Palette(second.info) && first.samples == second.samples;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) {
    std::fputs("usage: same_pixels IMAGE IMAGE\n", stderr);
    return 2;
  }
  try {
    const std::vector<Image> first = splaypix::tools::ReadImages(argv[1]);
    const std::vector<Image> second = splaypix::tools::ReadImages(argv[2]);
    if (!std::equal(first.begin(), first.end(), second.begin(), second.end(), SamePixels)) {
      std::fprintf(stderr, "same_pixels: %s and %s differ\n", argv[1], argv[2]);
      return 1;
    }
    size_t pixels = 0;
    for (const Image& image : first) pixels += image.view().pixel_count();
    std::printf("All %zu pixels are equal.\n", pixels);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "same_pixels: %s\n", error.what());
    return 1;
  }
}
