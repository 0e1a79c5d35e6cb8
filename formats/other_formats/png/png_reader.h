#pragma once

#include <string_view>

#include "codec/base/bytes.h"
#include "formats/container/image.h"
#include "formats/other_formats/common/reading.h"

namespace splaypix::core {

inline constexpr std::string_view kPngSignature = "\x89PNG\r\n\x1a\n";

// Gives the samples as stored, with nothing applied, and every other chunk byte for byte. An
// animation borrows `file`; one that breaks PNG's rules stays in its chunks instead.
Image ReadPng(ByteSpan file, ReadContext& context);

}  // namespace splaypix::core
