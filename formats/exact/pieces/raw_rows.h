// Pixels as the rows of an uncompressed file: "Raw rows" in docs/spec/exact.md.
#pragma once

#include "codec/base/bytes.h"
#include "formats/container/image.h"
#include "formats/other_formats/common/pixel_place.h"

namespace splaypix::core {

// With the padding.
inline uint64_t RawRowBytes(const RowLayout& layout, uint64_t width) {
  const uint64_t bytes = (width * layout.bits + 7) / 8;
  return (bytes + layout.alignment - 1) / layout.alignment * layout.alignment;
}

void AppendRawRows(ConstPixelView pixels, const RowLayout& layout, Bytes& out);

// "TIFF rows" on the same page.
void AppendTiffRows(const Image& image, const TiffRows& rows, Bytes& out);

}  // namespace splaypix::core
