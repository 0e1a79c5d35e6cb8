// Finds the photo tiles that only repeat another part of the block, as in a collage or a tiled
// texture. The photo coder cannot copy, and the drawn coder gets them almost for nothing.
#pragma once

#include "codec/base/pixels.h"
#include "codec/base/tiles.h"

namespace splaypix::core {

// Makes those tiles drawn, and leaves their sources photo tiles.
void DrawRepeatedTiles(ConstPixelView block, TileMap& tiles);

}  // namespace splaypix::core
