// Whether copies are worth trying on a block of two colours, whose own models make none.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "codec/drawn/drawn_rows.h"
#include "codec/drawn/numbers.h"

namespace splaypix::core::drawn {

// Whether a third of the changes of colour lie in rows of a tile that have come before. That holds
// for a pattern or a picture that repeats, and for no scan.
template <typename Colour>
bool HasRepeatedRows(const Canvas<Colour>& image, const TileMap& tiles) {
  constexpr int kLeastChanges = 8;  // rows with fewer are alike by chance
  const int bits = Octave(tiles.kinds.size() * kTileSide);
  std::vector<uint64_t> seen(size_t{1} << bits);
  int64_t changes = 0, repeated = 0;
  ForEachDrawnRow(image, tiles, 1, [&](const Colour* row, int width) {
    const int in_row = ChangesIn(row, width);
    changes += in_row;
    if (in_row < kLeastChanges) return;
    uint64_t pattern = 0;
    for (int x = 1; x < width; ++x) pattern = 2 * pattern + (row[x] != row[x - 1]);
    if (std::exchange(seen[Hash(0, pattern) >> (32 - bits)], pattern) == pattern)
      repeated += in_row;
  });
  return 3 * repeated > changes;
}

}  // namespace splaypix::core::drawn
