#include "curves/neighbourhood.h"

#include <algorithm>
#include <climits>
#include <utility>

namespace splaypix::core {
namespace {

constexpr int SquaredLength(Point offset) { return offset.x * offset.x + offset.y * offset.y; }

constexpr std::array<Point, kWindowSize> kWindow = [] {
  std::array<Point, kWindowSize> window{};
  size_t count = 0;
  for (int length = 1; count < window.size(); ++length) {
    for (int y = -kWindowRadius; y <= kWindowRadius; ++y) {
      for (int x = -kWindowRadius; x <= kWindowRadius; ++x) {
        if (SquaredLength({x, y}) == length) window[count++] = {x, y};
      }
    }
  }
  return window;
}();

}  // namespace

const std::array<Point, kWindowSize>& Window() { return kWindow; }

Point Orient(Point offset, int orientation) {
  if ((orientation & 1) != 0) offset.x = -offset.x;
  if ((orientation & 2) != 0) offset.y = -offset.y;
  if ((orientation & 4) != 0) std::swap(offset.x, offset.y);
  return offset;
}

SquareWalk::SquareWalk(int side) : side_(side), steps_(steps()) {
  points_.reserve(steps());
  WalkHilbert(side, side, [&](Point point) {
    steps_[point.y * side + point.x] = static_cast<uint16_t>(points_.size());
    points_.push_back(point);
  });
}

bool SquareWalk::Knows(int step, Point offset) const {
  const Point point = points_[step] + offset;
  return point.x >= 0 && point.y >= 0 && point.x < side_ && point.y < side_ && StepAt(point) < step;
}

int SquareWalk::KnownStep(int step, Point offset) const {
  if (Knows(step, offset)) return StepAt(points_[step] + offset);
  int best_step = steps(), best_distance = INT_MAX;
  for (const Point other : Window()) {
    if (SquaredLength(other) >= best_distance) break;
    // Nearness to the missing pixel counts for more than nearness to the one being predicted.
    const int distance = 4 * SquaredLength(other - offset) + SquaredLength(other);
    if (distance < best_distance && Knows(step, other)) {
      best_distance = distance;
      best_step = StepAt(points_[step] + other);
    }
  }
  return best_step;
}

int SquareWalk::ClampedStep(int step, Point offset) const {
  const Point point = points_[step] + offset;
  return StepAt({std::clamp(point.x, 0, side_ - 1), std::clamp(point.y, 0, side_ - 1)});
}

}  // namespace splaypix::core
