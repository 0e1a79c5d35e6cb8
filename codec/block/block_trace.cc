#include "codec/block/block_trace.h"

#include <algorithm>

namespace splaypix::core {

BlockTrace BlockTrace::Blank(uint32_t width, uint32_t height) {
  BlockTrace trace;
  trace.tiles = TileMap(width, height, TileKind::kOther);
  trace.tile_bits.resize(trace.tiles.kinds.size());
  return trace;
}

void BlockTrace::MarkAll(TileTransform transform) {
  tile_transforms.resize(tiles.kinds.size());
  for (uint8_t& transforms : tile_transforms) transforms |= transform;
}

void BlockTrace::AddBits(const BlockTrace& inner, Rect area) {
  for (size_t from = 0; from < inner.tile_bits.size(); ++from) {
    const Rect own = inner.tiles.Bounds(from);
    const uint32_t left = area.x + own.x * area.width / inner.tiles.width;
    const uint32_t top = area.y + own.y * area.height / inner.tiles.height;
    const uint32_t right =
        std::max(area.x + (own.x + own.width) * area.width / inner.tiles.width, left + 1);
    const uint32_t bottom =
        std::max(area.y + (own.y + own.height) * area.height / inner.tiles.height, top + 1);
    for (uint32_t y = top, next_y = 0; y < bottom; y = next_y) {
      next_y = std::min(bottom, (y / kTileSide + 1) * kTileSide);
      for (uint32_t x = left, next_x = 0; x < right; x = next_x) {
        next_x = std::min(right, (x / kTileSide + 1) * kTileSide);
        tile_bits[tiles.TileAt(x, y)] += uint64_t{inner.tile_bits[from]} * (next_x - x) *
                                         (next_y - y) / (right - left) / (bottom - top);
      }
    }
  }
}

void BlockTrace::Cover(const BlockTrace& inner, Rect area) {
  AddBits(inner, area);
  tile_transforms.resize(tiles.kinds.size());
  for (size_t tile = 0; tile < tiles.kinds.size(); ++tile) {
    const Rect bounds = tiles.Bounds(tile);
    // These wrap round where the middle lies before the area.
    const uint32_t x = bounds.x + bounds.width / 2 - area.x,
                   y = bounds.y + bounds.height / 2 - area.y;
    if (x >= area.width || y >= area.height) continue;
    const size_t from = inner.tiles.TileAt(x * inner.tiles.width / area.width,
                                           y * inner.tiles.height / area.height);
    tiles.kinds[tile] = inner.tiles.kinds[from];
    tile_transforms[tile] = inner.tile_transforms.empty() ? 0 : inner.tile_transforms[from];
  }
}

}  // namespace splaypix::core
