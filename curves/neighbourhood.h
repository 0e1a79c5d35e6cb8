// Which neighbours of a pixel the Hilbert curve has already visited.
//
// The answer changes from step to step, but up to rotation and mirroring it falls into a few
// shapes. A shape lists places in a window around the pixel, and a pose lays it over one step.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "curves/hilbert.h"

namespace splaypix::core {

inline constexpr int kWindowRadius = 4;
inline constexpr int kWindowSize = (2 * kWindowRadius + 1) * (2 * kWindowRadius + 1) - 1;
inline constexpr int kOrientations = 8;

// The offsets around a pixel, nearest first; equally near ones by row, then by column.
const std::array<Point, kWindowSize>& Window();

// Bit 0 of `orientation` mirrors x, bit 1 mirrors y, and bit 2 then swaps the two.
Point Orient(Point offset, int orientation);

// The curve through one square, as tables.
class SquareWalk {
 public:
  // `side` is a power of two, at most 128.
  explicit SquareWalk(int side);

  int steps() const { return side_ * side_; }
  Point PointAt(int step) const { return points_[step]; }
  int StepAt(Point point) const { return steps_[point.y * side_ + point.x]; }

  // Whether the pixel at `offset` from that of `step` is in the square and comes earlier.
  bool Knows(int step, Point offset) const;

  // The step of the pixel at `offset`, or where that is not known, of the known pixel in the window
  // that stands in for it best. At step 0, which knows nothing, it is steps().
  int KnownStep(int step, Point offset) const;

  // The step of the pixel at `offset`, known or not, clamped to the square.
  int ClampedStep(int step, Point offset) const;

 private:
  int side_;
  std::vector<Point> points_;
  std::vector<uint16_t> steps_;
};

}  // namespace splaypix::core
