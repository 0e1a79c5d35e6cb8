// What a directory's tags say of its samples, and of the segments (strips or tiles) that hold
// them: "Pages" in docs/spec/tiff.md.
#pragma once

#include <cstdint>

#include "formats/container/image.h"
#include "formats/other_formats/tiff/directory.h"
#include "formats/other_formats/tiff/rows.h"

namespace splaypix::core::tiff {

struct Layout {
  ImageInfo info;      // without chunks
  int bits = 0;        // of a band, as it is stored
  uint32_t parts = 1;  // the bands of one of TIFF's samples: 2 if it is complex
  bool inverted = false, planar = false, tiled = false;
  bool big_endian = false, reversed_bits = false;
  uint32_t segment_width = 0, segment_height = 0;
  uint16_t compression = kUncompressed;
  Predictor predictor = kNoPredictor;  // none where the compression takes none

  bool is_fax() const { return compression >= kCcittRle && compression <= kGroup4; }
  uint32_t segment_bands() const { return planar ? parts : BandFormatOf(info).bands; }
  uint64_t segments() const;
  TiffRows Segment(uint64_t index) const;
  // The rows that a segment holds. Tiles are whole, also at the image's edge.
  uint32_t StoredRows(const TiffRows& rows) const {
    return tiled ? segment_height : rows.area.height;
  }
  // Before compression.
  uint64_t SegmentBytes(uint64_t index) const;
  uint64_t bytes() const;
  Prediction prediction() const {
    return {predictor, size_t{parts} * bits / 8, segment_bands() / parts, big_endian};
  }
};

// Throws where the tags are impossible, describe what we cannot read, or are past the limit on
// the pixels of one image.
Layout LayoutOf(const Directory& tags, Flavour flavour, const Limits& limits);

// Replace the tags of kSampleTags, and then those of kStorageTags, with the usual ones for an
// image. A colour map is left empty.
void SetSampleTags(const ImageInfo& info, Directory& tags);
void SetStorageTags(const ImageInfo& info, Directory& tags);

}  // namespace splaypix::core::tiff
