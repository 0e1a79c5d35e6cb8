// Which neighbours each pixel of a cell has at its step of the curve.
//
// The known pixels around a pixel are rotated and mirrored into a standard position, so that what
// is learnt about a shape holds in all eight orientations. All of this depends only on the cell's
// orientation and on which cells around it are known, so it is worked out once per such plan.
//
// Specification: docs/spec/drawn-coder.md, "Neighbours".
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/drawn/canvas.h"
#include "codec/drawn/priors/contexts.h"
#include "curves/hilbert.h"

namespace splaypix::core::drawn {

inline constexpr int kNeighbours = 12;

// The 8 adjacent pixels or cells. Masks of them have the first in bit 0.
inline constexpr std::array<Point, 8> kAdjacent{
    {{0, -1}, {-1, 0}, {1, 0}, {0, 1}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}}};

struct Stencil {
  // From the pixel to known pixels, nearest first. Some may repeat; all are 0 if none is known.
  std::array<int16_t, kNeighbours> neighbours;
  int16_t offset;  // from the cell's corner to the pixel
  uint8_t x, y;    // the same, as a position
  uint8_t shape, shape_class;
  uint8_t orientation;  // bit 0: x and y swapped, then bit 1: x mirrored, bit 2: y mirrored
  uint8_t step;         // along the curve within the cell
};

// The pixels of a cell that lie inside the block, in the order of the curve.
struct CellPlan {
  std::array<Stencil, kCellPixels> stencils;
  int count = 0;
  size_t number = 0;   // among those of its CellPlans
  bool blind = false;  // some pixel has no known neighbour
};

// `known` is the mask of the adjacent cells that are decoded, and `room` the size of the block from
// the cell's corner on.
CellPlan PlanCell(int orientation, uint32_t known, Point room, ptrdiff_t stride);

class CellPlans {
 public:
  CellPlans(int width, int height, ptrdiff_t stride)
      : width_(width), height_(height), stride_(static_cast<int>(stride)) {}

  // `known` is the mask of the adjacent cells that are decoded. Valid until the next call.
  const CellPlan& For(Point corner, int orientation, uint32_t known) {
    const int edge = 3 * EdgeClass(width_ - corner.x) + EdgeClass(height_ - corner.y);
    uint16_t& number = numbers_[(edge * 4 + orientation) * 256 + known];
    if (number == 0) {
      plans_.push_back(PlanCell(orientation, known, Point{width_, height_} - corner, stride_));
      plans_.back().number = plans_.size() - 1;
      number = static_cast<uint16_t>(plans_.size());
    }
    return plans_[number - 1];
  }

 private:
  // Tells the last cell of a row or column, and one whose stencils reach past the block's edge.
  static int EdgeClass(int room) { return (room <= kCellSide) + (room < kCellSide + 2); }

  int width_, height_, stride_;
  std::vector<uint16_t> numbers_ = std::vector<uint16_t>(size_t{9} * 4 * 256);
  std::vector<CellPlan> plans_;
};

}  // namespace splaypix::core::drawn
