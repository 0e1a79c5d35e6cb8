// A GIF frame's codes: "LZW" in docs/spec/exact.md.
//
// Nearly every writer sends the longest string that its table has, so the indices say what each
// code is. Only where the table was cleared, and where a writer did otherwise, has to be coded.
#pragma once

#include <cstdint>

#include "codec/base/bytes.h"
#include "codec/base/pixels.h"

namespace splaypix::core {

// The indices in the order of the file.
Bytes GifOrder(ConstPixelView indices, bool interlaced);

// `stored` is the frame's data: the size of its codes, its sub-blocks and their terminator.
Bytes DescribeLzw(ByteSpan indices, ByteSpan stored);
Bytes WriteLzw(ByteSpan indices, ByteSpan description);

}  // namespace splaypix::core
