// The Hilbert curve: a walk through a square in which every stretch is a compact patch.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

namespace splaypix::core {

struct Point {
  int x = 0, y = 0;
  bool operator==(const Point&) const = default;
  Point operator+(Point other) const { return {x + other.x, y + other.y}; }
  Point operator-(Point other) const { return {x - other.x, y - other.y}; }
  Point operator*(int factor) const { return {x * factor, y * factor}; }
};

// A square of the curve. It is entered at `entry` and left at the corner that lies along the unit
// vector `along`; `across` is the unit vector of its other edge.
struct HilbertSquare {
  Point entry{0, 0}, along{1, 0}, across{0, 1};
  int side = 1;  // a power of two

  // The four quarters, numbered in the order of the walk.
  HilbertSquare Quarter(int index) const;
  // The point at a step, from 0 to side * side - 1.
  Point At(uint64_t step) const;
  Point TopLeft() const {
    const Point far = entry + (along + across) * (side - 1);
    return {std::min(entry.x, far.x), std::min(entry.y, far.y)};
  }
};

// The smallest square at the origin that covers a rectangle whose sides are at most 2^30.
inline HilbertSquare CoveringSquare(uint32_t width, uint32_t height) {
  return {.side = static_cast<int>(std::bit_ceil(std::max(width, height)))};
}

// Calls visit(HilbertSquare) for each square of `side` within `square` that meets the rectangle,
// in the order of the walk. Squares outside are skipped whole, so a strip costs only its length.
template <typename Visit>
void ForEachHilbertSquare(const HilbertSquare& square, int side, uint32_t width, uint32_t height,
                          const Visit& visit) {
  const Point corner = square.TopLeft();
  if (static_cast<uint32_t>(corner.x) >= width || static_cast<uint32_t>(corner.y) >= height) return;
  if (square.side <= side) return visit(square);
  for (int index = 0; index < 4; ++index) {
    ForEachHilbertSquare(square.Quarter(index), side, width, height, visit);
  }
}

// Calls visit(Point) for every point of a rectangle of any size, in Hilbert order.
template <typename Visit>
void WalkHilbert(uint32_t width, uint32_t height, const Visit& visit) {
  ForEachHilbertSquare(CoveringSquare(width, height), 1, width, height,
                       [&](const HilbertSquare& point) { visit(point.entry); });
}

}  // namespace splaypix::core
