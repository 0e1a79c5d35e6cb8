// PBM, PGM, PPM and PAM: plain and raw, any maxval, several images in a file.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "codec/base/bytes.h"
#include "formats/container/image.h"
#include "formats/container/writer.h"
#include "formats/other_formats/common/reading.h"

namespace splaypix::core {

// Netpbm reads a line of a PAM's header into 256 bytes, with its line feed and a zero.
inline constexpr size_t kLongestPamLine = 254;

bool LooksLikeNetpbm(ByteSpan file);

// Comments, an unusual tuple type and bytes after the last image are kept as chunks.
std::vector<Image> ReadNetpbm(ByteSpan file, ReadContext& context);

bool IsNetpbm(SourceFormat format);

// Whether `format`, one of the four, holds these samples as they are.
bool NetpbmHolds(SourceFormat format, const ImageInfo& info);

// The tuple type that the PAM specification gives to such samples.
std::string UsualTupleType(SampleFormat format);

// Writes each image in the format that its `source` names. Throws unless NetpbmHolds() it.
void WriteNetpbm(std::span<const Image> images, const ByteSink& sink);

}  // namespace splaypix::core
