// The rows of a block's drawn tiles, for the encoder's surveys.
#pragma once

#include <algorithm>

#include "codec/base/tiles.h"
#include "codec/drawn/canvas.h"

namespace splaypix::core::drawn {

// Calls holds(row, width) for every `row_step`th row of each drawn tile, until it returns false.
template <typename Colour, typename Test>
bool AllDrawnRows(const Canvas<Colour>& image, const TileMap& tiles, const Test& holds,
                  int row_step = 1) {
  for (size_t tile = 0; tile < tiles.kinds.size(); ++tile) {
    if (tiles.kinds[tile] != TileKind::kDrawn) continue;
    const Patch area = PatchOf(tiles.Bounds(tile));
    for (int y = std::min(row_step, area.height) / 2; y < area.height; y += row_step) {
      if (!holds(image.At(area.corner + Point{0, y}), area.width)) return false;
    }
  }
  return true;
}

template <typename Colour, typename Visit>
void ForEachDrawnRow(const Canvas<Colour>& image, const TileMap& tiles, int row_step,
                     const Visit& visit) {
  const auto go_on = [&](const Colour* row, int width) {
    visit(row, width);
    return true;
  };
  AllDrawnRows(image, tiles, go_on, row_step);
}

// How many of a row's pixels differ from the one to their left.
template <typename Colour>
int ChangesIn(const Colour* row, int width) {
  int changes = 0;
  for (int x = 1; x < width; ++x) changes += row[x] != row[x - 1];
  return changes;
}

}  // namespace splaypix::core::drawn
