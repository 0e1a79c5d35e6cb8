// All that the decoder knows of a block so far, and the operations that paint whole patches.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "codec/drawn/canvas.h"
#include "codec/drawn/prediction/stencils.h"
#include "codec/drawn/recency_list.h"

namespace splaypix::core::drawn {

// What happens to a square of the curve.
enum class Op : uint8_t {
  kRun,           // filled with the run's colour
  kCopy,          // copied by the current vector
  kSplit,         // left to its smaller squares; a cell is left to its single pixels
  kNewRun,        // its first pixel is coded singly, and starts a run
  kRows,          // each row repeats the known pixel beside it
  kColumns,       // each column repeats the known pixel above or below it
  kRecentVector,  // the current vector changes, and one of the operations above follows
  kNewVector,
};

// How a cell was painted.
enum class Mark : uint8_t { kUnknown, kRun, kStripes, kCopy, kSingles };

inline constexpr int kRecentVectors = 256;

// The encoder keeps a scene as well and paints it as the decoder will, so both see the same
// zeros wherever a context reaches pixels that are still to come.
template <typename Colour>
class Scene {
 public:
  Scene(int width, int height)
      : canvas(width, height),
        columns_((width + kCellSide - 1) / kCellSide + 2),
        marks_(columns_ * ((height + kCellSide - 1) / kCellSide + 2)) {}

  // Of the cell that holds a pixel at most one cell outside the block.
  Mark MarkAt(Point pixel) const { return marks_[MarkIndex(pixel)]; }

  void SetMark(const Patch& patch, Mark mark) {
    Mark* row = &marks_[MarkIndex(patch.corner)];
    *row = mark;
    if (patch.whole_cell()) return;
    for (int y = 0; y < patch.height; y += kCellSide, row += columns_) {
      std::fill_n(row, (patch.width + kCellSide - 1) / kCellSide, mark);
    }
  }

  uint32_t KnownAround(Point cell_corner) const {
    const Mark* mark = &marks_[MarkIndex(cell_corner)];
    uint32_t known = 0;
    for (int k = 0; k < 8; ++k) {
      known |= uint32_t{mark[kAdjacent[k].y * columns_ + kAdjacent[k].x] != Mark::kUnknown} << k;
    }
    return known;
  }

  // A column and a row next to a patch, relative to its corner: -1 where that one is known, else
  // the one on the far side where that is, else 0.
  Point KnownSides(const Patch& patch) const {
    const auto side = [&](Point step, int size) {
      if (MarkAt(patch.corner - step) != Mark::kUnknown) return -1;
      return size % kCellSide == 0 && MarkAt(patch.corner + step * size) != Mark::kUnknown ? size
                                                                                           : 0;
    };
    return {side({1, 0}, patch.width), side({0, 1}, patch.height)};
  }

  // Whether the vector leads to a part of the block that does not overlap the patch.
  bool CanCopy(const Patch& patch, Point vector) const {
    return canvas.Holds(patch, vector) &&
           (std::abs(vector.x) >= patch.width || std::abs(vector.y) >= patch.height);
  }

  // From a pixel of the patch to where a recent vector leads, or 0 if that is outside the block.
  ptrdiff_t HintOffset(const Patch& patch, int rank) const {
    return canvas.Holds(patch, vectors[rank]) ? canvas.Offset(vectors[rank]) : 0;
  }

  // `op` is kRun, kCopy (where CanCopy()), kRows or kColumns.
  SPLAYPIX_HOT void Paint(Op op, const Patch& patch, Point sides) {
    SPLAYPIX_ASSERT(op != Op::kCopy || CanCopy(patch, vectors[0]));
    // Constant sizes make each row of a cell one move.
    if (patch.whole_cell()) return PaintRows(op, patch.corner, kCellSide, kCellSide, sides);
    if (patch.width == 16) return PaintRows(op, patch.corner, 16, patch.height, sides);
    PaintRows(op, patch.corner, patch.width, patch.height, sides);
  }

  Canvas<Colour> canvas;
  Colour run = 0;
  RecencyList<Point, kRecentVectors> vectors;  // the first is the current one

 private:
  ptrdiff_t MarkIndex(Point pixel) const {
    return ((pixel.y >> 2) + 1) * columns_ + (pixel.x >> 2) + 1;
  }

  SPLAYPIX_HOT void PaintRows(Op op, Point corner, int width, int height, Point sides) {
    Colour* row = canvas.At(corner);
    const ptrdiff_t stride = canvas.stride();
    if (op == Op::kRun) {
      const Colour colour = run;
      for (int y = 0; y < height; ++y, row += stride) std::fill_n(row, width, colour);
    } else if (op == Op::kRows) {
      for (int y = 0; y < height; ++y, row += stride) std::fill_n(row, width, Colour{row[sides.x]});
    } else {
      const Colour* from = row + canvas.Offset(op == Op::kCopy ? vectors[0] : Point{0, sides.y});
      const ptrdiff_t advance = op == Op::kCopy ? stride : 0;
      for (int y = 0; y < height; ++y, row += stride, from += advance) {
        std::memcpy(row, from, width * sizeof(Colour));
      }
    }
  }

  ptrdiff_t columns_;
  std::vector<Mark> marks_;
};

}  // namespace splaypix::core::drawn
