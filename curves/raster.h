// The raster path: row by row from the top, each from left to right.
#pragma once

#include <cstdint>

#include "curves/hilbert.h"

namespace splaypix::core {

// Calls visit(Point) for every point of a rectangle.
template <typename Visit>
void WalkRaster(uint32_t width, uint32_t height, const Visit& visit) {
  for (uint32_t y = 0; y < height; ++y) {
    for (uint32_t x = 0; x < width; ++x) visit(Point{static_cast<int>(x), static_cast<int>(y)});
  }
}

}  // namespace splaypix::core
