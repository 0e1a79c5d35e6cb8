// The headers of a BMP file.
#pragma once

#include <cstdint>

#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/pixel_place.h"

namespace splaypix::core::bmp {

inline constexpr size_t kFileHeaderBytes = 14;
inline constexpr uint32_t kCoreHeaderBytes = 12;  // OS/2 1.x, with 16-bit sizes and 3-byte colours

enum Compression : uint32_t { kNone, kRle8, kRle4, kMasks, kJpeg, kPng, kMasksWithAlpha };

inline ByteSpan Part(ByteSpan file, uint64_t offset, uint64_t size) {
  if (offset > file.size() || size > file.size() - offset) ThrowDamaged("the BMP is truncated");
  return file.subspan(offset, size);
}

// The info header, in any of its versions. Fields that a version lacks read as 0.
struct Header {
  explicit Header(ByteSpan file)
      : pixels_at(LittleEndian(Part(file, 10, 4))),
        bytes(Part(file, kFileHeaderBytes, LittleEndian(Part(file, kFileHeaderBytes, 4)))) {
    if (!core() && (bytes.size() < 16 || bytes.size() > 124)) {
      ThrowDamaged("the BMP has a header of unknown size");
    }
  }

  bool core() const { return bytes.size() == kCoreHeaderBytes; }
  // OS/2 2.x gives other meanings to some compression numbers and to the later fields.
  bool os2() const { return bytes.size() < 40 || bytes.size() == 64; }
  uint32_t Field(size_t at, size_t size = 4) const {
    return at + size <= bytes.size() ? LittleEndian(bytes.subspan(at, size)) : 0;
  }
  int64_t Signed(size_t at) const { return static_cast<int32_t>(Field(at)); }

  int64_t width() const { return core() ? Field(4, 2) : Signed(4); }
  int64_t height() const { return core() ? Field(6, 2) : Signed(8); }  // negative: top row first
  uint32_t bits() const { return Field(core() ? 10 : 14, 2); }
  uint32_t compression() const { return Field(16); }
  size_t end() const { return kFileHeaderBytes + bytes.size(); }
  size_t stride() const { return (width() * bits() + 31) / 32 * 4; }

  // Of the palette, or of the masks that follow a header without room for them.
  size_t table_bytes() const {
    if (bits() <= 8) return (core() ? 3 : 4) * size_t{Field(32) != 0 ? Field(32) : 1U << bits()};
    if (bytes.size() != 40) return 0;
    return compression() == kMasks ? 12 : compression() == kMasksWithAlpha ? 16 : 0;
  }

  RowLayout Layout() const {
    return {
        .bits = bits(), .little_endian = bits() >= 8, .bottom_up = height() > 0, .alignment = 4};
  }

  size_t pixels_at;
  ByteSpan bytes;
};

}  // namespace splaypix::core::bmp
