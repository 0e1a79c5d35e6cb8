// Moves the pixels of a group's tiles into its planes and back, through the colour transform.
//
// Specification: docs/spec/photo-coder.md, "Planes".
#pragma once

#include "codec/base/pixels.h"
#include "codec/photo/lanes/tile_group.h"

namespace splaypix::core {

// Sets every value of every plane; those outside the tiles mean nothing.
void PixelsToLanes(ConstPixelView image, TileGroup& group);

// Writes only the pixels of the group's tiles.
void LanesToPixels(const TileGroup& group, PixelView image);

}  // namespace splaypix::core
