// All that the decoder of a full stream knows of its block so far.
#pragma once

#include <cstdlib>
#include <cstring>

#include "codec/drawn/canvas.h"
#include "codec/drawn/patches/cell_marks.h"
#include "codec/drawn/patches/operations.h"

namespace splaypix::core::drawn {

// The encoder keeps a scene as well and paints it as the decoder will, so both see the same
// zeros wherever a context reaches pixels that are still to come.
template <typename Colour>
class Scene : public Brush<Colour> {
 public:
  Scene(int width, int height) : canvas(width, height), marks(width, height) {}

  // Whether the vector leads to a part of the block that does not overlap the patch.
  bool CanCopy(const Patch& patch, Point vector) const {
    return canvas.Holds(patch, vector) &&
           (std::abs(vector.x) >= patch.width || std::abs(vector.y) >= patch.height);
  }

  // From a pixel of the patch to where a recent vector leads, or 0 if that is outside the block.
  ptrdiff_t HintOffset(const Patch& patch, int rank) const {
    const Point vector = this->vectors[rank];
    return canvas.Holds(patch, vector) ? canvas.Offset(vector) : 0;
  }

  // `op` is kRun, kCopy (where CanCopy()), kRows or kColumns.
  SPLAYPIX_HOT void Paint(Op op, const Patch& patch, Point sides) {
    SPLAYPIX_ASSERT(op != Op::kCopy || CanCopy(patch, this->vectors[0]));
    // Constant sizes make each row of a cell one move.
    if (patch.whole_cell()) return PaintRows(op, {patch.corner, kCellSide, kCellSide}, sides);
    if (patch.width == 16) return PaintRows(op, {patch.corner, 16, patch.height}, sides);
    PaintRows(op, patch, sides);
  }

  Canvas<Colour> canvas;
  CellMarks marks;

 private:
  SPLAYPIX_HOT void PaintRows(Op op, const Patch& patch, Point sides) {
    Colour* row = canvas.At(patch.corner);
    const ptrdiff_t stride = canvas.stride();
    marks.Set(patch, op == Op::kRun ? Mark::kRun : op == Op::kCopy ? Mark::kCopy : Mark::kStripes);
    if (op != Op::kCopy) {
      return PaintPlain(op, this->run, row, stride, patch.width, patch.height, sides);
    }
    const ptrdiff_t offset = canvas.Offset(this->vectors[0]);
    for (int y = 0; y < patch.height; ++y, row += stride) {
      std::memcpy(row, row + offset, patch.width * sizeof(Colour));
    }
  }
};

}  // namespace splaypix::core::drawn
