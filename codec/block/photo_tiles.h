// A block's photo tiles: their sample map, then the photo coder.
#pragma once

#include <cstdint>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/base/level.h"
#include "codec/base/tiles.h"
#include "codec/base/workers.h"

namespace splaypix::core {

// These have the contracts of EncodePhoto() and DecodePhoto(). The bytes are added to `out`.
void EncodePhotoTiles(ConstPixelView block, const TileMap& tiles, const Request& request,
                      Workers& workers, Bytes& out, std::vector<uint32_t>* tile_bits = nullptr);
void DecodePhotoTiles(ByteSpan data, const TileMap& tiles, PixelView block, Workers& workers,
                      std::vector<uint32_t>* tile_bits = nullptr);

}  // namespace splaypix::core
