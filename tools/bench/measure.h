// Timing. Codecs take turns on each image, so that a change in the machine's speed hits all alike;
// the best time of the rounds counts; and every decoded image is compared with its source.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "tools/common/files.h"

namespace splaypix::bench {

// Sums over images.
struct Totals {
  int images = 0;
  double pixels = 0, bytes = 0, encode_seconds = 0, decode_seconds = 0;

  double bits_per_pixel() const { return 8 * bytes / pixels; }
  // In megapixels a second.
  double encode_speed() const { return pixels / encode_seconds / 1e6; }
  double decode_speed() const { return pixels / decode_seconds / 1e6; }
};

struct Result {
  std::string codec;
  Totals totals;    // of the images that the codec can store
  Totals baseline;  // on the same images
};

struct SetResults {
  std::string name;
  int images = 0;
  std::vector<Result> results;
};

using ImageSet = std::span<const tools::NamedImage>;

// The baseline is libpng, which must be among the codecs.
std::vector<Result> Measure(ImageSet images, const std::vector<std::string>& codecs, int rounds,
                            int threads);

// All the threads on one image. The baseline is as many one-thread runs at once, which shows what
// the machine can give; its times are per image finished.
Result MeasureScaling(ImageSet images, const std::string& codec, int rounds, int threads);

}  // namespace splaypix::bench
