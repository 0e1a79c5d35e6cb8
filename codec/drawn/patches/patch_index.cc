#include "codec/drawn/patches/patch_index.h"

namespace splaypix::core::drawn {

std::vector<DrawnTile> DrawnTiles(const TileMap& tiles) {
  std::vector<DrawnTile> drawn;
  const HilbertSquare all = CoveringSquare(std::max(tiles.width, kTileSide), tiles.height);
  ForEachHilbertSquare(all, kTileSide, tiles.width, tiles.height, [&](const HilbertSquare& square) {
    const Point corner = square.TopLeft();
    const size_t tile = tiles.TileAt(corner.x, corner.y);
    if (tiles.kinds[tile] == TileKind::kDrawn) drawn.push_back({square, tile});
  });
  return drawn;
}

CellOrder::CellOrder(const TileMap& tiles, std::span<const DrawnTile> slice)
    : columns_((tiles.width + kCellSide - 1) / kCellSide),
      times_(columns_ * ((tiles.height + kCellSide - 1) / kCellSide), UINT32_MAX),
      corners_(1) {
  for (size_t tile = 0; tile < tiles.kinds.size(); ++tile) {
    if (tiles.kinds[tile] == TileKind::kDrawn) continue;
    const Patch area = PatchOf(tiles.Bounds(tile));
    for (int y = 0; y < area.height; y += kCellSide) {
      std::fill_n(&times_[CellAt(area.corner + Point{0, y})],
                  (area.width + kCellSide - 1) / kCellSide, 0);
    }
  }
  // One tile's path, in cells along and across it, serves all tiles.
  std::vector<Point> path;
  WalkHilbert(kTileSide / kCellSide, kTileSide / kCellSide, [&](Point p) { path.push_back(p); });
  corners_.reserve(slice.size() * path.size() + 1);
  for (const auto& [tile, number] : slice) {
    for (const Point step : path) {
      const Point pixel = tile.entry + (tile.along * step.x + tile.across * step.y) * kCellSide;
      const auto x = static_cast<uint16_t>(pixel.x & -kCellSide);
      const auto y = static_cast<uint16_t>(pixel.y & -kCellSide);
      if (x >= tiles.width || y >= tiles.height) continue;
      times_[CellAt(pixel)] = end();
      corners_.push_back({x, y});
    }
  }
}

}  // namespace splaypix::core::drawn
