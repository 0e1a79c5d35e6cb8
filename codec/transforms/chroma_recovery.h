// Guesses the small chroma planes that a JPEG decoder enlarged. It is no part of the format:
// corrections mend whatever the guess gets wrong.
//
// A pixel that is not clipped tells its own chroma exactly. Least squares then gives the small
// planes to within the rounding, which leaves about one sample in twelve off by one. A descent
// moves single samples for as long as that makes the pixels around them fit better. It also serves
// the clipped pixels, which only set bounds.
#pragma once

#include <cstddef>
#include <span>

#include "codec/base/pixels.h"
#include "codec/transforms/jfif_planes.h"

namespace splaypix::core {

// Fills `planes`, which are from MakeJfifPlanes() for a sampling that is not full. Returns how many
// pixels they get wrong, apart from those within `margin` of the edges.
size_t RecoverSmallPlanes(ConstPixelView block, const ChromaSampling& sampling,
                          std::span<const PixelBuffer> planes, uint32_t margin = 0);

}  // namespace splaypix::core
