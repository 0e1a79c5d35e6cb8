// The formats that are only read. Their metadata becomes PNG chunks, and palettes stay palettes.
#pragma once

#include "codec/base/bytes.h"
#include "formats/container/image.h"
#include "formats/other_formats/common/reading.h"

namespace splaypix::core {

// Through libjpeg. The Exif orientation is carried, not applied.
Image ReadJpeg(ByteSpan file, ReadContext& context);

Image ReadBmp(ByteSpan file, ReadContext& context);

// Whether the first bytes make sense as a TGA header.
bool LooksLikeTga(ByteSpan file);
Image ReadTga(ByteSpan file, ReadContext& context);

}  // namespace splaypix::core
