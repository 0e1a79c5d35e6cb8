// Views of interleaved samples, as every coder takes and gives them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <span>

#include "codec/base/assert.h"

namespace splaypix::core {

// Samples run from 0 to `maxval`: one byte each up to 255, else a uint16_t in the machine's order.
struct SampleFormat {
  int channels = 3;       // 1 grey or palette index, 2 grey and alpha, 3 RGB, 4 RGBA
  uint32_t maxval = 255;  // 1 to 65535

  bool deep() const { return maxval > 255; }
  bool has_alpha() const { return channels % 2 == 0; }
  int colours() const { return channels < 3 ? 1 : 3; }
  size_t sample_bytes() const { return deep() ? 2 : 1; }
  size_t pixel_bytes() const { return sample_bytes() * channels; }
  bool operator==(const SampleFormat&) const = default;
};

struct Rect {
  uint32_t x = 0, y = 0, width = 0, height = 0;
  bool operator==(const Rect&) const = default;
};

// A cell of an area that is cut into squares, which are numbered row by row. Those on the right and
// bottom edges are cut short.
inline Rect GridCell(uint64_t cell, uint64_t columns, uint32_t side, uint32_t width,
                     uint32_t height) {
  const auto x = static_cast<uint32_t>(cell % columns * side);
  const auto y = static_cast<uint32_t>(cell / columns * side);
  return {x, y, std::min(side, width - x), std::min(side, height - y)};
}

struct Rgba {
  uint8_t r = 0, g = 0, b = 0, a = 255;
  bool operator==(const Rgba&) const = default;
};

// The colours that indices stand for; empty where the samples are not indices. Coders use it only
// to predict, and must cope with an index past its end.
using PaletteSpan = std::span<const Rgba>;

// Rows that somebody else owns. They need no alignment.
template <typename Byte>
struct BasicPixelView {
  Byte* data = nullptr;
  size_t stride = 0;  // bytes from one row to the next
  uint32_t width = 0, height = 0;
  SampleFormat format;

  size_t pixel_count() const { return size_t{width} * height; }
  size_t row_bytes() const { return width * format.pixel_bytes(); }
  Byte* Row(size_t y) const { return data + y * stride; }
  Byte* Pixel(size_t x, size_t y) const { return Row(y) + x * format.pixel_bytes(); }
  BasicPixelView Crop(Rect r) const {
    SPLAYPIX_ASSERT(r.x + r.width <= width && r.y + r.height <= height);
    return {Pixel(r.x, r.y), stride, r.width, r.height, format};
  }
  // At most `side` pixels each way.
  BasicPixelView Middle(uint32_t side) const {
    const uint32_t across = std::min(width, side), down = std::min(height, side);
    return Crop({(width - across) / 2, (height - down) / 2, across, down});
  }

  uint32_t Sample(size_t x, size_t y, int channel) const {
    if (!format.deep()) return Pixel(x, y)[channel];
    uint16_t value = 0;
    std::memcpy(&value, Pixel(x, y) + 2 * channel, 2);
    return value;
  }

  void SetSample(size_t x, size_t y, int channel, uint32_t value) const {
    if (!format.deep()) {
      Pixel(x, y)[channel] = static_cast<uint8_t>(value);
      return;
    }
    const auto narrow = static_cast<uint16_t>(value);
    std::memcpy(Pixel(x, y) + 2 * channel, &narrow, 2);
  }

  operator BasicPixelView<const uint8_t>() const { return {data, stride, width, height, format}; }
};

using PixelView = BasicPixelView<uint8_t>;
using ConstPixelView = BasicPixelView<const uint8_t>;

// Rows of its own, whose samples are not set at first.
class PixelBuffer {
 public:
  PixelBuffer(uint32_t width, uint32_t height, SampleFormat format)
      : samples_(new uint8_t[format.pixel_bytes() * width * height]),
        view_{samples_.get(), format.pixel_bytes() * width, width, height, format} {}

  PixelView view() const { return view_; }

 private:
  std::unique_ptr<uint8_t[]> samples_;
  PixelView view_;
};

// The views have the same size and format.
inline void CopyPixels(ConstPixelView from, PixelView to) {
  for (uint32_t y = 0; y < from.height; ++y) std::memcpy(to.Row(y), from.Row(y), from.row_bytes());
}

inline PixelBuffer CopyOfPixels(ConstPixelView pixels) {
  PixelBuffer copy(pixels.width, pixels.height, pixels.format);
  CopyPixels(pixels, copy.view());
  return copy;
}

// The views have the same size and format.
inline bool SamePixels(ConstPixelView a, ConstPixelView b) {
  for (uint32_t y = 0; y < a.height; ++y) {
    if (std::memcmp(a.Row(y), b.Row(y), a.row_bytes()) != 0) return false;
  }
  return true;
}

}  // namespace splaypix::core
