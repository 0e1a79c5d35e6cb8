// Pixels as a caller of the C interface lays them out.
#pragma once

#include <splaypix/splaypix.h>

#include <cstddef>
#include <cstdint>
#include <optional>

#include "codec/base/pixels.h"
#include "formats/container/require.h"

namespace splaypix::core {

struct PixelLayout {
  SampleFormat format;
  bool blue_first = false;
};

// Gives nothing for SPLAYPIX_STORED and for unknown formats.
inline std::optional<PixelLayout> NamedLayout(splaypix_format format) {
  if (format < SPLAYPIX_GREY8 || format > SPLAYPIX_BGRA16) return std::nullopt;
  const bool deep = format >= SPLAYPIX_GREY16;
  const int narrow = deep ? format - SPLAYPIX_GREY16 + SPLAYPIX_GREY8 : format;
  const int channels = narrow == SPLAYPIX_GREY8 ? 1 : narrow <= SPLAYPIX_BGR8 ? 3 : 4;
  return PixelLayout{{channels, deep ? 65535U : 255U},
                     narrow == SPLAYPIX_BGR8 || narrow == SPLAYPIX_BGRA8};
}

inline PixelLayout LayoutOf(splaypix_format format, SampleFormat stored) {
  if (format == SPLAYPIX_STORED) return {stored};
  const std::optional<PixelLayout> layout = NamedLayout(format);
  if (!layout) throw Error(Fault::kInvalidArgument, "unknown pixel format");
  return *layout;
}

template <typename Byte>
struct CallerRows {
  // Throws unless the rows, of which there is at least one, fit the `size` bytes.
  CallerRows(Byte* data, size_t size, ptrdiff_t stride, uint32_t width, uint32_t height,
             SampleFormat format)
      : bottom_up(stride < 0) {
    const uint64_t row_bytes = uint64_t{width} * format.pixel_bytes();
    const size_t distance = bottom_up ? 0 - static_cast<size_t>(stride) : stride;
    const uint64_t step = stride == 0 ? row_bytes : distance;
    Require(data != nullptr, "the pointer to the pixels is null");
    Require(step >= row_bytes, "the stride is shorter than a row");
    Require(row_bytes <= size && height - 1 <= (size - row_bytes) / step,
            "the buffer is too small for the pixels");
    memory = {data, static_cast<size_t>(step), width, height, format};
  }

  Byte* Pixel(size_t x, size_t y) const {
    return memory.Pixel(x, bottom_up ? memory.height - 1 - y : y);
  }

  bool bottom_up;
  BasicPixelView<Byte> memory;  // in the order of addresses
};

}  // namespace splaypix::core
