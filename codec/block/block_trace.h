// How a block was coded, for views that explain the codec.
#pragma once

#include <cstdint>
#include <vector>

#include "codec/base/tiles.h"

namespace splaypix::core {

// Bits, for the transforms that a tile's pixels went through.
enum TileTransform : uint8_t {
  kInsetTile = 1,
  kEnlargedTile = 2,
  kJfifTile = 4,
  kDifferencesTile = 8,
  kBandsTile = 128  // those between are for frames
};

struct BlockTrace {
  TileMap tiles;
  std::vector<uint32_t> tile_bits;       // close to the bits spent on each tile
  std::vector<uint8_t> tile_transforms;  // empty where there are none at all

  // With nothing spent yet.
  static BlockTrace Blank(uint32_t width, uint32_t height);

  void MarkAll(TileTransform transform);

  // `inner` is of an image that stands for `area`, stretched evenly. These share out its bits, and
  // hand its kinds and transforms to the tiles whose middles it covers.
  void AddBits(const BlockTrace& inner, Rect area);
  void Cover(const BlockTrace& inner, Rect area);
};

}  // namespace splaypix::core
