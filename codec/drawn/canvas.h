// The drawn coder's working copy of a block: one integer per pixel, inside a margin of zeros.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <utility>

#include "codec/base/pixels.h"
#include "curves/hilbert.h"

namespace splaypix::core::drawn {

static_assert(std::endian::native == std::endian::little,
              "a colour is a pixel's bytes as they lie");

// The side of the smallest squares of the curve that runs and copies cover.
inline constexpr int kCellSide = 4;
inline constexpr int kCellPixels = kCellSide * kCellSide;

// A square of the curve, cut to the block.
struct Patch {
  Point corner;
  int width = 0, height = 0;
  bool whole_cell() const { return width == kCellSide && height == kCellSide; }
};

inline Patch PatchOf(Rect area) {
  return {{static_cast<int>(area.x), static_cast<int>(area.y)},
          static_cast<int>(area.width),
          static_cast<int>(area.height)};
}

// A colour holds a pixel's samples, the first channel lowest. It is uint32_t for pixels of up to
// four bytes and uint64_t for wider ones.
template <typename Colour>
class Canvas {
 public:
  // Pixels up to this far outside the block can be read.
  static constexpr int kMargin = 2 * kCellSide;

  Canvas(int width, int height) : Canvas(Point{width, height}) {
    std::fill_n(colours_.get(), size(), 0);
  }

  explicit Canvas(ConstPixelView block)
      : Canvas(Point{static_cast<int>(block.width), static_cast<int>(block.height)}) {
    std::fill(colours_.get(), At({0, 0}), 0);
    Import(block, {0, 0, block.width, block.height});
    for (int y = 0; y < height_; ++y) std::fill_n(At({width_, y}), kMargin, 0);
    std::fill(At({0, height_}), colours_.get() + size(), 0);
  }

  int width() const { return width_; }
  int height() const { return height_; }
  ptrdiff_t stride() const { return stride_; }
  ptrdiff_t Offset(Point step) const { return step.y * stride_ + step.x; }
  Colour* At(Point p) { return colours_.get() + Offset({p.x, p.y + kMargin + 1}); }
  const Colour* At(Point p) const { return colours_.get() + Offset({p.x, p.y + kMargin + 1}); }

  // Whether the patch, moved by `vector`, lies inside the block.
  bool Holds(const Patch& patch, Point vector) const {
    const Point from = patch.corner + vector;
    return from.x >= 0 && from.y >= 0 && from.x + patch.width <= width_ &&
           from.y + patch.height <= height_;
  }

  void Import(ConstPixelView block, Rect area) {
    ForEachRow(block, area, []<size_t kBytes>(const uint8_t* pixels, Colour* colours, size_t n) {
      // All but the last pixel can be read with the first bytes of the next.
      constexpr Colour kMask = ~Colour{0} >> 8 * (sizeof(Colour) - kBytes);
      const size_t wide = kBytes % 3 == 0 ? n - 1 : 0;
      for (size_t x = 0; x < wide; ++x)
        colours[x] = Load<sizeof(Colour)>(pixels + x * kBytes) & kMask;
      for (size_t x = wide; x < n; ++x) colours[x] = Load<kBytes>(pixels + x * kBytes);
    });
  }

  void Export(PixelView block, Rect area) {
    ForEachRow(block, area, []<size_t kBytes>(uint8_t* pixels, const Colour* colours, size_t n) {
      size_t x = 0;
      for (; kBytes == 3 && x + 4 <= n; x += 4) {
        const uint64_t first =
            colours[x] | uint64_t{colours[x + 1]} << 24 | uint64_t{colours[x + 2]} << 48;
        const auto last = static_cast<uint32_t>(colours[x + 2] >> 16 | colours[x + 3] << 8);
        std::memcpy(pixels + 3 * x, &first, sizeof first);
        std::memcpy(pixels + 3 * x + sizeof first, &last, sizeof last);
      }
      for (; x < n; ++x) {
        const Colour colour = colours[x];
        std::memcpy(pixels + x * kBytes, &colour, kBytes);
      }
    });
  }

 private:
  explicit Canvas(Point sides)
      : width_(sides.x),
        height_(sides.y),
        stride_(sides.x + kMargin),
        colours_(std::make_unique_for_overwrite<Colour[]>(size())) {}

  size_t size() const { return stride_ * (height_ + 2 * kMargin + 2); }

  template <size_t kBytes>
  static Colour Load(const uint8_t* pixel) {
    Colour colour = 0;
    std::memcpy(&colour, pixel, kBytes);
    return colour;
  }

  // Calls row<bytes per pixel>(pixels, colours, count).
  template <typename View, typename Row>
  void ForEachRow(View block, Rect area, Row row) {
    const auto rows = [&]<size_t kBytes>() {
      if constexpr (kBytes <= sizeof(Colour) && (kBytes > 4) == (sizeof(Colour) > 4)) {
        if (block.format.pixel_bytes() != kBytes) return;
        for (uint32_t y = area.y; y < area.y + area.height; ++y) {
          Colour* colours = At({static_cast<int>(area.x), static_cast<int>(y)});
          row.template operator()<kBytes>(block.Pixel(area.x, y), colours, area.width);
        }
      }
    };
    [&]<size_t... kSizes>(std::index_sequence<kSizes...>) {
      (rows.template operator()<kSizes>(), ...);
    }
    (std::index_sequence<1, 2, 3, 4, 6, 8>());
  }

  int width_, height_;
  ptrdiff_t stride_;
  std::unique_ptr<Colour[]> colours_;
};

}  // namespace splaypix::core::drawn
