// Which cells of a block are decoded, and how they were painted.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "codec/drawn/canvas.h"
#include "codec/drawn/prediction/stencils.h"

namespace splaypix::core::drawn {

enum class Mark : uint8_t { kUnknown, kRun, kStripes, kCopy, kSingles };

class CellMarks {
 public:
  CellMarks(int width, int height)
      : columns_((width + kCellSide - 1) / kCellSide + 2),
        marks_(columns_ * ((height + kCellSide - 1) / kCellSide + 2)) {}

  // Of the cell that holds a pixel at most one cell outside the block.
  Mark At(Point pixel) const { return marks_[Index(pixel)]; }
  bool Known(Point pixel) const { return At(pixel) != Mark::kUnknown; }

  SPLAYPIX_HOT void Set(const Patch& patch, Mark mark) {
    Mark* row = &marks_[Index(patch.corner)];
    const ptrdiff_t columns = columns_;
    for (int y = 0; y < patch.height; y += kCellSide, row += columns) {
      std::fill_n(row, (patch.width + kCellSide - 1) / kCellSide, mark);
    }
  }

  // The mask of the decoded cells among the adjacent ones.
  uint32_t KnownAround(Point cell_corner) const {
    const Mark* mark = &marks_[Index(cell_corner)];
    uint32_t known = 0;
    for (int k = 0; k < 8; ++k) {
      known |= uint32_t{mark[kAdjacent[k].y * columns_ + kAdjacent[k].x] != Mark::kUnknown} << k;
    }
    return known;
  }

  // A column and a row next to a patch, relative to its corner: -1 where that one is known, else
  // the one on the far side where that is, else 0.
  SPLAYPIX_HOT Point KnownSides(const Patch& patch) const {
    const auto side = [&](Point step, int size) SPLAYPIX_HOT_LAMBDA {
      if (Known(patch.corner - step)) return -1;
      return size % kCellSide == 0 && Known(patch.corner + step * size) ? size : 0;
    };
    return {side({1, 0}, patch.width), side({0, 1}, patch.height)};
  }

  // How the first cells of the known column and row were painted. None counts as a run.
  SPLAYPIX_HOT int Beside(const Patch& patch, Point sides) const {
    const auto look = [&](Point step) {
      return std::max(static_cast<int>(At(patch.corner + step)) - 1, 0);
    };
    return 4 * look({sides.x, 0}) + look({0, sides.y});
  }

 private:
  ptrdiff_t Index(Point pixel) const {
    return ((pixel.y >> 2) + 1) * columns_ + (pixel.x >> 2) + 1;
  }

  ptrdiff_t columns_;
  std::vector<Mark> marks_;
};

}  // namespace splaypix::core::drawn
