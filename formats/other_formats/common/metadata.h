// The chunks that hold the metadata of every format.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "codec/base/bytes.h"
#include "formats/container/image.h"
#include "formats/container/metadata.h"

namespace splaypix::core {

// Two types of our own. PNG reserves a lower-case third letter, so no valid PNG holds them, and
// they are never written as chunks.
inline constexpr const char* kTailChunk = "tail";       // the bytes after the end of the image
inline constexpr const char* kTupleTypeChunk = "tupl";  // a PAM's TUPLTYPE, unless the usual one

// The tags of a TIFF's page, in an image whose source is TIFF. The name is that of a private chunk
// that is not safe to copy, since older versions write it into a PNG.
inline constexpr const char* kTiffChunk = "tiFF";

// Whether the chunk is part of an animated PNG's frames.
bool IsAnimationChunk(const Chunk& chunk);

// Whether the chunk describes the image, as opposed to holding part of it: the palette,
// transparency, frames and the meaning of the channels are not metadata.
bool IsDescriptive(const Chunk& chunk);

Chunk CommentChunk(std::string_view text);
Chunk XmpChunk(ByteSpan xml);
Chunk DensityChunk(uint32_t x_per_metre, uint32_t y_per_metre);
// The shape of a pixel whose size is unknown: x pixels across are as long as y pixels down.
Chunk AspectChunk(uint32_t x, uint32_t y);

// The text of a chunk that CommentChunk() could have made.
std::optional<std::string_view> CommentOf(const Chunk& chunk);

}  // namespace splaypix::core
