// The first guess at a former JPEG's small chroma planes. It is no part of the format.
#pragma once

#include "codec/base/pixels.h"
#include "codec/transforms/jfif_planes.h"

namespace splaypix::core {

// The planes whose enlargement is nearest to the block's chroma by least squares, rounded. What
// clipping took from a pixel is filled in from the planes, and they are fitted again, a few times.
void EstimateSmallPlanes(ConstPixelView block, const ChromaSampling& sampling, PixelView cb,
                         PixelView cr);

// A small plane, as the pixels of one row see it.
class SmallPlaneRow {
 public:
  SmallPlaneRow(ConstPixelView plane, const ChromaSampling& sampling, uint32_t y)
      : axis_(sampling.x),
        samples_(plane.width),
        near_(plane.Row(sampling.y.Near(y))),
        far_(plane.Row(sampling.y.Far(y, plane.height))),
        rounding_(&sampling.rounding[size_t{2} * sampling.y.Parity(y)]) {}

  // A pixel's chroma before it is rounded down.
  int Sixteenths(uint32_t x) const {
    const uint32_t near = axis_.Near(x), far = axis_.Far(x, samples_);
    return 9 * near_[near] + 3 * (near_[far] + far_[near]) + far_[far] + rounding_[axis_.Parity(x)];
  }

 private:
  ChromaAxis axis_;
  uint32_t samples_;
  const uint8_t *near_, *far_, *rounding_;
};

}  // namespace splaypix::core
