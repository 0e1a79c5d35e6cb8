#include "codec/drawn/prediction/stencils.h"

#include <algorithm>

namespace splaypix::core::drawn {
namespace {

// The pixels two steps away, each with the number of the adjacent pixel that leads to it.
struct Far {
  Point at;
  int via;
};
constexpr std::array<Far, 16> kFar{{{{0, -2}, 0},
                                    {{-2, 0}, 1},
                                    {{2, 0}, 2},
                                    {{0, 2}, 3},
                                    {{-1, -2}, 4},
                                    {{-2, -1}, 4},
                                    {{1, -2}, 5},
                                    {{2, -1}, 5},
                                    {{-2, 1}, 6},
                                    {{-1, 2}, 6},
                                    {{2, 1}, 7},
                                    {{1, 2}, 7},
                                    {{-2, -2}, 4},
                                    {{2, -2}, 5},
                                    {{-2, 2}, 6},
                                    {{2, 2}, 7}}};

constexpr Point Oriented(Point p, int orientation) {
  if ((orientation & 1) != 0) p = {p.y, p.x};
  return {(orientation & 2) != 0 ? -p.x : p.x, (orientation & 4) != 0 ? -p.y : p.y};
}

struct Standard {
  uint8_t orientation = 0, shape = 0;
  uint8_t known = 0;  // once oriented, with the first of kAdjacent in the top bit
};

// For each mask of known adjacent pixels, the first orientation that makes `known` largest.
constexpr std::array<Standard, 256> kStandards = [] {
  std::array<Standard, 256> standards{};
  std::array<bool, 256> used{};
  for (int orientation = 0; orientation < 8; ++orientation) {
    std::array<int, 8> source{};
    for (int k = 0; k < 8; ++k) {
      while (kAdjacent[source[k]] != Oriented(kAdjacent[k], orientation)) ++source[k];
    }
    for (int mask = 0; mask < 256; ++mask) {
      int known = 0;
      for (const int bit : source) known = 2 * known + (mask >> bit & 1);
      if (known > standards[mask].known) {
        standards[mask] = {static_cast<uint8_t>(orientation), 0, static_cast<uint8_t>(known)};
      }
    }
  }
  for (const Standard& standard : standards) used[standard.known] = true;
  std::array<uint8_t, 256> smaller{};
  for (int known = 1; known < 256; ++known) smaller[known] = smaller[known - 1] + used[known - 1];
  for (Standard& standard : standards) standard.shape = smaller[standard.known];
  return standards;
}();
static_assert(kStandards[255].shape == kShapes - 1);

// 0: one side is known, and at most one corner. 1: one side and more corners. 2: two sides that
// meet. 3: opposite sides.
int ShapeClass(uint32_t known) {
  if ((known & 0x30) != 0) return 3;
  return (known & 0x40) != 0 ? 2 : std::popcount(known) > 2;
}

// The cell and the two pixels around it, a bit each.
class KnownPixels {
 public:
  bool Known(Point p) const { return (bits_ & Bit(p)) != 0; }
  void Set(Point p) { bits_ |= Bit(p); }

 private:
  static uint64_t Bit(Point p) { return uint64_t{1} << (8 * (p.y + 2) + p.x + 2); }
  uint64_t bits_ = 0;
};

Stencil MakeStencil(const KnownPixels& window, Point pixel, int stride) {
  uint32_t mask = 0;
  for (int k = 0; k < 8; ++k) mask |= uint32_t{window.Known(pixel + kAdjacent[k])} << k;
  const Standard standard = kStandards[mask];
  Stencil stencil{};
  int count = 0;
  const auto add = [&](Point step) {
    if (count < kNeighbours)
      stencil.neighbours[count++] = static_cast<int16_t>(step.y * stride + step.x);
  };
  const auto has = [&](int adjacent) { return (standard.known << adjacent & 0x80) != 0; };
  for (int k = 0; k < 8; ++k) {
    if (has(k)) add(Oriented(kAdjacent[k], standard.orientation));
  }
  for (const Far& far : kFar) {
    if (!has(far.via)) continue;
    const Point step = Oriented(far.at, standard.orientation);
    add(window.Known(pixel + step) ? step : Oriented(kAdjacent[far.via], standard.orientation));
  }
  std::fill(stencil.neighbours.begin() + count, stencil.neighbours.end(), stencil.neighbours[0]);
  stencil.offset = static_cast<int16_t>(pixel.y * stride + pixel.x);
  stencil.x = static_cast<uint8_t>(pixel.x);
  stencil.y = static_cast<uint8_t>(pixel.y);
  stencil.shape = standard.shape;
  stencil.shape_class = static_cast<uint8_t>(ShapeClass(standard.known));
  stencil.orientation = standard.orientation;
  return stencil;
}

}  // namespace

CellPlan PlanCell(int orientation, uint32_t known, Point room, ptrdiff_t stride) {
  const HilbertSquare cell = OrientedSquare({}, kCellSide, orientation);
  const auto inside = [&](Point p) { return p.x < room.x && p.y < room.y; };
  KnownPixels window;
  for (int k = 0; k < 8; ++k) {
    if ((known >> k & 1) == 0) continue;
    const Point first = kAdjacent[k] * kCellSide;
    for (int y = std::max(first.y, -2); y < std::min(first.y + kCellSide, kCellSide + 2); ++y) {
      for (int x = std::max(first.x, -2); x < std::min(first.x + kCellSide, kCellSide + 2); ++x) {
        if (inside({x, y})) window.Set({x, y});
      }
    }
  }
  CellPlan plan{};
  for (int step = 0; step < kCellPixels; ++step) {
    const Point pixel = cell.At(step);
    if (!inside(pixel)) continue;
    Stencil& stencil = plan.stencils[plan.count++];
    stencil = MakeStencil(window, pixel, static_cast<int>(stride));
    plan.blind |= stencil.shape == 0;
    stencil.step = static_cast<uint8_t>(step);
    window.Set(pixel);
  }
  return plan;
}

}  // namespace splaypix::core::drawn
