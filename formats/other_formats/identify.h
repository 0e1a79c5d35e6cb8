// Tells file formats apart by their content, so that a refusal can say what a file is.
#pragma once

#include <string_view>

#include "codec/base/bytes.h"
#include "formats/container/image.h"

namespace splaypix::core {

// The format that ReadImageFile() would read the file as, or kNone. All of Netpbm is kPam.
SourceFormat ReadableFormat(ByteSpan file);

// What the file is, as in "a WebP image". Empty where that is not known.
std::string_view DescribeContent(ByteSpan file);

// In lower case, as in "png" or "jpeg". Empty for kNone.
std::string_view FormatName(SourceFormat format);

}  // namespace splaypix::core
