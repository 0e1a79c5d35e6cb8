// The exact record: what it takes, beside the images, to give their source file back byte for
// byte. docs/spec/exact.md specifies it.
#pragma once

#include <span>

#include "codec/base/bytes.h"
#include "formats/container/image.h"
#include "formats/other_formats/common/pixel_place.h"

namespace splaypix::core {

// Whether files of the format can be given back exactly. The second throws, and names it, if not.
bool HasExactSupport(SourceFormat format);
void RequireExactSupport(SourceFormat format);

// `images` and `places` are what reading `file` gave. The record has been proven to rebuild it.
Bytes MakeExactRecord(ByteSpan file, std::span<const Image> images,
                      std::span<const PixelPlace> places, const Limits& limits = {});

// The source file. Throws unless it has the hash that the record gives.
Bytes RebuildSource(ByteSpan record, std::span<const Image> images, const Limits& limits = {});

}  // namespace splaypix::core
