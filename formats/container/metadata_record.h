// The metadata record: an image's chunks in order, deflated where that is smaller. The palette and
// the transparency are in the header, and the record only marks their places.
#pragma once

#include <vector>

#include "codec/base/bytes.h"
#include "formats/container/budget.h"
#include "formats/container/colour_record.h"
#include "formats/container/image.h"

namespace splaypix::core {

// The part of an image's chunks that goes into the header.
ColourChunks ColourChunksOf(const ImageInfo& info);

// The chunks of an image that has no metadata record.
std::vector<Chunk> ImpliedChunks(const ColourChunks& colours);

// Throws Fault::kInvalidArgument for a chunk whose type is not allowed.
Bytes EncodeMetadataRecord(const std::vector<Chunk>& chunks, ColourChunks colours, Budget& budget);
std::vector<Chunk> ReadMetadataRecord(ByteReader& in, ColourChunks colours, Budget& budget);

// A list of bytes as the metadata record stores it: its size, and deflated if that is shorter.
Bytes PackList(ByteSpan list);
// The result lies in what `in` reads, or in `inflated`.
ByteSpan UnpackList(ByteReader& in, Budget& budget, Bytes& inflated);

}  // namespace splaypix::core
