// An endless supply of training tiles, cut from photographs and varied.
#pragma once

#include <vector>

#include "formats/container/image.h"
#include "tools/train/random.h"

namespace splaypix::train {

class TileSource {
 public:
  // Keeps the 8-bit RGB images that are large enough; throws where there is none.
  explicit TileSource(std::vector<core::Image> images);

  // Fills an 8-bit RGB tile. All are turned and mirrored at random. Some are also rescaled, faded
  // or given noise, so that smooth, dull and grainy images are no surprise to the model.
  void Draw(Random& random, core::PixelView tile) const;

 private:
  std::vector<core::Image> images_;
  std::vector<size_t> pixels_up_to_;  // running totals, to draw every pixel equally often
};

}  // namespace splaypix::train
