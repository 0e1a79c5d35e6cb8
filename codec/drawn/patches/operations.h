// The operations that paint the squares of the curve, and what they paint with.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

#include "codec/drawn/canvas.h"
#include "codec/drawn/recency_list.h"

namespace splaypix::core::drawn {

enum class Op : uint8_t {
  kRun,           // filled with the run's colour
  kCopy,          // copied by the current vector
  kSplit,         // left to its smaller squares; a cell is left to its single pixels
  kNewRun,        // its first pixel is coded singly, and starts a run
  kRows,          // each row repeats the known pixel beside it
  kColumns,       // each column repeats the known pixel above or below it
  kRecentVector,  // the current vector changes, and one of the other operations follows
  kNewVector,
  kHinted,  // only in lean streams: a cell of single pixels that the current vector mostly predicts
};

inline constexpr int kRecentVectors = 256;

// The encoder's, for one square.
struct Choice {
  Op first = Op::kSplit;
  Op second = Op::kSplit;  // after a change of vector
  int rank = 0;            // for kRecentVector
  Point vector = {};       // for kNewVector
};

template <typename Colour>
struct Brush {
  Colour run = 0;
  RecencyList<Point, kRecentVectors> vectors;  // the first is the current one
};

// Paints by kRun, kRows or kColumns. `corner` is the patch's, and `sides` its KnownSides().
template <typename Colour>
SPLAYPIX_HOT inline void PaintPlain(Op op, Colour run, Colour* corner, ptrdiff_t stride, int width,
                                    int height, Point sides) {
  Colour* row = corner;
  if (op == Op::kRun) {
    for (int y = 0; y < height; ++y, row += stride) std::fill_n(row, width, run);
  } else if (op == Op::kRows) {
    for (int y = 0; y < height; ++y, row += stride) std::fill_n(row, width, Colour{row[sides.x]});
  } else {
    const Colour* from = corner + sides.y * stride;
    for (int y = 0; y < height; ++y, row += stride) std::memcpy(row, from, width * sizeof(Colour));
  }
}

// Four pixels spread along a known side of a patch, as offsets from its corner.
SPLAYPIX_HOT inline std::array<ptrdiff_t, 4> Probes(const Patch& patch, Point sides, bool column,
                                                    ptrdiff_t stride) {
  const ptrdiff_t start = column ? sides.x : sides.y * stride, step = column ? stride : 1;
  const int last = (column ? patch.height : patch.width) - 1;
  return {start, start + last / 2 * step, start + (last + 1) / 2 * step, start + last * step};
}

// For the known column and row: 0 none, 1 the run's colour, 2 one other colour, 3 several.
template <typename Colour>
SPLAYPIX_HOT inline int Surroundings(const Colour* corner, ptrdiff_t stride, const Patch& patch,
                                     Point sides, Colour run) {
  const auto look = [&](bool column) SPLAYPIX_HOT_LAMBDA -> int {
    if ((column ? sides.x : sides.y) == 0) return 0;
    const auto probes = Probes(patch, sides, column, stride);
    const Colour first = corner[probes[0]];
    Colour differs = 0;
    for (const ptrdiff_t probe : probes) differs |= corner[probe] ^ first;
    return 1 + Differ(differs, Colour{0}) + Differ(differs | (first ^ run), Colour{0});
  };
  return 4 * look(true) + look(false);
}

}  // namespace splaypix::core::drawn
