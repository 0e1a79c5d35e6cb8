// The Hilbert curve: a walk through a square in which every stretch is a compact patch.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

namespace splaypix::core {

struct Point {
  int x = 0, y = 0;
  bool operator==(const Point&) const = default;
  constexpr Point operator+(Point other) const { return {x + other.x, y + other.y}; }
  constexpr Point operator-(Point other) const { return {x - other.x, y - other.y}; }
  constexpr Point operator*(int factor) const { return {x * factor, y * factor}; }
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

// The squares of a curve that starts along x have four orientations: bit 0 says that a square is
// entered at its bottom right, and bit 1 that it is walked along y.
inline int OrientationOf(const HilbertSquare& square) {
  return 2 * (square.along.x == 0) + (square.along.x + square.along.y < 0);
}

inline HilbertSquare OrientedSquare(Point corner, int side, int orientation) {
  const int sign = (orientation & 1) != 0 ? -1 : 1;
  const Point x{sign, 0}, y{0, sign}, entry = corner + Point{1, 1} * (sign < 0 ? side - 1 : 0);
  return (orientation & 2) != 0 ? HilbertSquare{entry, y, x, side}
                                : HilbertSquare{entry, x, y, side};
}

struct OrientedQuarter {
  Point place;  // 0 or 1 for each coordinate
  int orientation;
};

// Quarter() as a table, by orientation.
inline constexpr std::array<std::array<OrientedQuarter, 4>, 4> kQuarters{{
    {{{{0, 0}, 2}, {{0, 1}, 0}, {{1, 1}, 0}, {{1, 0}, 3}}},
    {{{{1, 1}, 3}, {{1, 0}, 1}, {{0, 0}, 1}, {{0, 1}, 2}}},
    {{{{0, 0}, 0}, {{1, 0}, 2}, {{1, 1}, 2}, {{0, 1}, 1}}},
    {{{{1, 1}, 1}, {{0, 1}, 3}, {{0, 0}, 3}, {{1, 0}, 0}}},
}};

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
