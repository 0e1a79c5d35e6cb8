#pragma once

#include "formats/container/image.h"
#include "formats/other_formats/common/reading.h"

namespace splaypix::core {

// The IDAT chunks of a PNG, whose checksums have been tested.
struct ImageData {
  size_t begin = 0;  // the offset of the first in the file
  uint64_t deflated_bytes = 0;
  bool is_cut = false;  // the file ends inside the last, which so has no checksum
};

// Fills `image`, whose header is set. Throws where a pixel is missing or in doubt, and warns of
// whatever else is wrong with the stream.
void ReadPngRows(ByteSpan file, const ImageData& data, Image& image, ReadContext& context);

}  // namespace splaypix::core
