// The header record: all that is needed to decode an image's blocks.
#pragma once

#include <cstdint>

#include "codec/base/bytes.h"
#include "formats/container/coding.h"
#include "formats/container/colour_record.h"
#include "formats/container/image.h"

namespace splaypix::core {

inline constexpr uint32_t kMaxImageSide = 0x7FFFFFFF;  // as in PNG

struct Header {
  ImageInfo info;  // without chunks
  Coding coding;
  ColourChunks colours;
  bool has_metadata = false;  // without it, the chunks are just those of `colours`
  bool more_images = false;
  bool animated = false;
};

void AppendHeader(Bytes& out, const Header& header);
Header ReadHeader(ByteReader& in);

}  // namespace splaypix::core
