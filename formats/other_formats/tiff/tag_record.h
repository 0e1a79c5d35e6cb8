// All that a page of a TIFF has beside its samples, and how an image's chunks hold it:
// docs/spec/tiff.md.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/container/image.h"
#include "formats/other_formats/tiff/directory.h"

namespace splaypix::core::tiff {

// How a page is reached.
struct Link {
  uint64_t depth = 0;    // a sub-image is one deeper than the page that has it
  bool listed = false;   // by that page's SubIFDs tag
  bool chained = false;  // as the next directory of the last page of its depth
  // It has no directory: its samples just follow those of the page before, as in ImageJ's stacks.
  bool bare = false;
};

// Bytes that no directory describes, and where they were.
struct Remnant {
  uint64_t offset = 0;
  Bytes bytes;
};

struct TagRecord {
  Link link;
  Flavour flavour;
  Directory tags;  // without kPlaceTags
  std::vector<Remnant> remnants = {};
};

Chunk RecordChunk(TagRecord record);
// Nothing unless the image came from a TIFF and still has the chunk, which is untrusted.
std::optional<TagRecord> ReadRecord(const ImageInfo& info, const Limits& limits);

// Moves the palette, the profile, XMP and Exif into the usual chunks, where every host finds them.
// The density is in both places.
void MoveToChunks(TagRecord& record, ImageInfo& info);

// The inverse, for an image of any source. Tags that the record has stay as they are. Adds to
// `left_out` the types of the chunks that TIFF has no place for.
void AddFromChunks(const ImageInfo& info, const Limits& limits, TagRecord& record,
                   std::vector<std::string>& left_out);

}  // namespace splaypix::core::tiff
