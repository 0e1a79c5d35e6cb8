#include "codec/drawn/patches/patch_index.h"

namespace splaypix::core::drawn {

CellOrder::CellOrder(const TileMap& tiles)
    : columns_((tiles.width + kCellSide - 1) / kCellSide),
      times_(columns_ * ((tiles.height + kCellSide - 1) / kCellSide)),
      corners_(1) {
  corners_.reserve(times_.size() + 1);
  // One tile's path, in cells along and across it, serves all tiles.
  std::vector<Point> path;
  WalkHilbert(kTileSide / kCellSide, kTileSide / kCellSide, [&](Point p) { path.push_back(p); });
  ForEachDrawnTile(tiles, [&](const HilbertSquare& tile, size_t /*number*/) {
    for (const Point step : path) {
      const Point pixel = tile.entry + (tile.along * step.x + tile.across * step.y) * kCellSide;
      const auto x = static_cast<uint16_t>(pixel.x & -kCellSide);
      const auto y = static_cast<uint16_t>(pixel.y & -kCellSide);
      if (x >= tiles.width || y >= tiles.height) continue;
      times_[CellAt(pixel)] = end();
      corners_.push_back({x, y});
    }
  });
}

}  // namespace splaypix::core::drawn
