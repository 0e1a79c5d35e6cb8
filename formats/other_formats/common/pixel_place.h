// Where and how a file stores an image's pixels, so that its bytes can be made from them again.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "codec/base/pixels.h"

namespace splaypix::core {

// Rows of uncompressed pixels. Each pixel is a number, made of a field for each channel.
struct RowLayout {
  struct Field {
    uint32_t shift = 0;
    uint32_t maxval = 0;  // to which the sample is scaled; 0 leaves the channel out
  };

  uint32_t bits = 8;  // of a pixel, up to 64
  std::array<Field, 4> fields{};
  uint64_t flip = 0;           // XORed into every pixel
  bool little_endian = false;  // whole bytes, lowest first; otherwise bits, highest first
  bool bottom_up = false, right_to_left = false;
  uint32_t alignment = 1;         // zeros fill each row up to a multiple of this many bytes
  std::optional<Rect> area = {};  // the whole image if absent
};

// The uncompressed rows of a TIFF's strip or tile. Each is some bands of a row of an area.
struct TiffRows {
  Rect area;
  uint32_t stored_width = 0;  // at least the area's
  uint32_t first_band = 0, bands = 0;
  int bits = 0;  // those of the image's samples, or 24 for floats of 32
  bool big_endian = false;
  bool inverted = false;       // the image's first band
  bool reversed_bits = false;  // in every byte; PackRows() and UnpackRows() leave that to others

  uint64_t row_bytes() const { return (uint64_t{stored_width} * bands * bits + 7) / 8; }
};

enum class PixelStorage : uint8_t {
  kRows,
  kDecimal,     // plain Netpbm
  kDigits,      // plain PBM, which needs no space between samples
  kTgaPackets,  // runs and literals of the layout's pixels
  kBmpPackets8,
  kBmpPackets4,  // of which the layout gives each pixel a byte
  kLzw,          // a GIF's frame
  kInterlacedLzw,
  kTiffRows,
};

struct PixelPlace {
  size_t image = 0;             // the frames of an animation count on from the file's images
  size_t offset = 0, size = 0;  // in the file
  PixelStorage storage = PixelStorage::kRows;
  RowLayout layout;          // not for text
  size_t palette_bytes = 0;  // of a frame's own palette, just before `offset`
  TiffRows tiff = {};        // instead of `layout`
};

}  // namespace splaypix::core
