// What the streams of a slab share: the walk through its squares, and planes with a margin.
//
// Specification: docs/spec/animation.md, "Squares".
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "codec/base/bytes.h"
#include "codec/base/pixels.h"
#include "codec/base/tiles.h"
#include "curves/hilbert.h"

namespace splaypix::core::frames {

inline constexpr int kCellSide = 4;
inline constexpr int kSquareSizes = 5;  // from a cell to a tile

// A byte for each pixel, inside a margin of zeros.
class BytePlane {
 public:
  static constexpr int kMargin = 2;

  BytePlane(uint32_t width, uint32_t height)
      : stride_(static_cast<ptrdiff_t>(width) + 2 * kMargin),
        bytes_(stride_ * (height + 2 * kMargin)) {}

  ptrdiff_t stride() const { return stride_; }
  uint8_t* At(ptrdiff_t x, ptrdiff_t y) { return &bytes_[(y + kMargin) * stride_ + x + kMargin]; }

  void Fill(Rect area, uint8_t value) {
    for (uint32_t y = 0; y < area.height; ++y)
      std::memset(At(area.x, area.y + y), value, area.width);
  }

 private:
  ptrdiff_t stride_;
  Bytes bytes_;
};

inline uint64_t PixelValue(const uint8_t* pixel, size_t bytes) {
  uint64_t value = 0;
  for (size_t i = 0; i < bytes; ++i) value = value << 8 | pixel[i];
  return value;
}

// The part of a square that lies in a slab, which it meets.
inline Rect AreaOf(const HilbertSquare& square, uint32_t width, uint32_t height) {
  const auto x = static_cast<uint32_t>(square.TopLeft().x);
  const auto y = static_cast<uint32_t>(square.TopLeft().y);
  const auto side = static_cast<uint32_t>(square.side);
  return {x, y, std::min(side, width - x), std::min(side, height - y)};
}

// Calls visit(HilbertSquare) for the squares of one size, along the slab's curve.
template <typename Visit>
void ForEachSquare(uint32_t width, uint32_t height, int side, const Visit& visit) {
  ForEachHilbertSquare(CoveringSquare(std::max(width, kTileSide), height), side, width, height,
                       visit);
}

// Asks splits(Rect, size) of a square, whose size is 0 for a cell. Where it does, goes on with its
// quarters, or in a cell calls pixel(x, y) for each.
template <typename Splits, typename Pixel>
void Descend(const HilbertSquare& square, uint32_t width, uint32_t height, const Splits& splits,
             const Pixel& pixel) {
  const auto inside = [&](Point p) {
    return static_cast<uint32_t>(p.x) < width && static_cast<uint32_t>(p.y) < height;
  };
  if (!inside(square.TopLeft())) return;
  const int size = std::countr_zero(static_cast<unsigned>(square.side / kCellSide));
  if (!splits(AreaOf(square, width, height), size)) return;
  if (size > 0) {
    for (int i = 0; i < 4; ++i) Descend(square.Quarter(i), width, height, splits, pixel);
    return;
  }
  constexpr std::array<uint8_t, 16> kAlong = {0, 1, 1, 0, 0, 0, 1, 1, 2, 2, 3, 3, 3, 2, 2, 3};
  constexpr std::array<uint8_t, 16> kAcross = {0, 0, 1, 1, 2, 3, 3, 2, 2, 3, 3, 2, 1, 1, 0, 0};
  for (size_t step = 0; step < kAlong.size(); ++step) {
    const Point p = square.entry + square.along * kAlong[step] + square.across * kAcross[step];
    if (inside(p)) pixel(p.x, p.y);
  }
}

}  // namespace splaypix::core::frames
