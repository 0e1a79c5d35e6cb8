// The grid of tiles in a block, and which coder each belongs to.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "codec/base/pixels.h"

namespace splaypix::core {

inline constexpr uint32_t kBlockSide = 2048;
inline constexpr uint32_t kTileSide = 64;

enum class TileKind : uint8_t { kPhoto, kDrawn, kOther };

// Tiles are numbered row by row; those on the right and bottom edges may be cut short.
struct TileMap {
  TileMap() = default;
  TileMap(uint32_t block_width, uint32_t block_height, TileKind kind)
      : width(block_width), height(block_height), kinds(size_t{columns()} * rows(), kind) {}

  uint32_t columns() const { return (width + kTileSide - 1) / kTileSide; }
  uint32_t rows() const { return (height + kTileSide - 1) / kTileSide; }
  size_t Count(TileKind kind) const { return std::count(kinds.begin(), kinds.end(), kind); }
  size_t TileAt(uint32_t x, uint32_t y) const { return y / kTileSide * columns() + x / kTileSide; }

  Rect Bounds(size_t tile) const { return GridCell(tile, columns(), kTileSide, width, height); }

  std::vector<Rect> BoundsOf(TileKind kind) const {
    std::vector<Rect> bounds;
    for (size_t tile = 0; tile < kinds.size(); ++tile) {
      if (kinds[tile] == kind) bounds.push_back(Bounds(tile));
    }
    return bounds;
  }

  uint32_t width = 0, height = 0;
  std::vector<TileKind> kinds;
};

}  // namespace splaypix::core
