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
      times_(columns_ * ((tiles.height + kCellSide - 1) / kCellSide), UINT32_MAX) {
  for (size_t tile = 0; tile < tiles.kinds.size(); ++tile) {
    if (tiles.kinds[tile] == TileKind::kDrawn) continue;
    const Patch area = PatchOf(tiles.Bounds(tile));
    for (int y = 0; y < area.height; y += kCellSide) {
      std::fill_n(&times_[CellAt(area.corner + Point{0, y})],
                  (area.width + kCellSide - 1) / kCellSide, 0);
    }
  }
  corners_.resize(slice.size() * kTileSide * kTileSide / kCellPixels + 1);
  uint32_t time = 1;
  // In each orientation, from the tile's corner.
  std::array<std::vector<Point>, 4> paths;
  for (const auto& [tile, number] : slice) {
    const Point corner = tile.TopLeft();
    std::vector<Point>& path = paths[OrientationOf(tile)];
    if (path.empty()) {
      ForEachHilbertSquare(tile, kCellSide, UINT16_MAX, UINT16_MAX, [&](const HilbertSquare& cell) {
        path.push_back(cell.TopLeft() - corner);
      });
    }
    const Point size{static_cast<int>(tiles.width), static_cast<int>(tiles.height)};
    for (const Point step : path) {
      const Point cell = corner + step;
      if (cell.x >= size.x || cell.y >= size.y) continue;
      times_[CellAt(cell)] = time;
      corners_[time++] = {static_cast<uint16_t>(cell.x), static_cast<uint16_t>(cell.y)};
    }
  }
  corners_.resize(time);
}

}  // namespace splaypix::core::drawn
