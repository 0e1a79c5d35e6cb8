// Guesses how a former JPEG was sampled, and its planes. It is no part of the format.
#pragma once

#include <vector>

#include "codec/base/level.h"
#include "codec/base/pixels.h"
#include "codec/transforms/jfif_planes.h"

namespace splaypix::core {

struct JfifGuess {
  ChromaSampling sampling;
  std::vector<PixelBuffer> planes;
};

// `telling_tiles` are parts of the block whose chroma varies, the best first. Level fast does not
// look for small planes.
JfifGuess GuessJfifPlanes(ConstPixelView block, const std::vector<Rect>& telling_tiles,
                          Level level);

}  // namespace splaypix::core
