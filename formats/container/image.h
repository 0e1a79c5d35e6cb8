// An image as it travels between the file formats: samples, and all that came with them.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/base/pixels.h"

namespace splaypix::core {

// The kind of file that an image came from, so that decoding can give the same kind back.
enum class SourceFormat : uint8_t { kNone, kPng, kPbm, kPgm, kPpm, kPam, kJpeg, kBmp, kTga, kGif };

// Metadata of every source is held as PNG chunks, in PNG's own layout: a JPEG's profile is an iCCP
// chunk. The palette (PLTE) and transparency (tRNS) are chunks too, which keeps their order.
struct Chunk {
  std::string type;  // four letters; never IHDR, IDAT or IEND
  Bytes data;
  bool after_pixels = false;
  bool operator==(const Chunk&) const = default;
};

struct ImageInfo {
  uint32_t width = 0, height = 0;
  SampleFormat format;   // in grey, 0 is black, whatever the source's convention
  bool indexed = false;  // the one channel holds indices into the PLTE chunk
  SourceFormat source = SourceFormat::kNone;
  bool source_variant = false;  // an interlaced PNG, or a plain (text) Netpbm file
  std::vector<Chunk> chunks;
  bool operator==(const ImageInfo&) const = default;
};

struct Animation;

struct Image {
  ImageInfo info;
  Bytes samples;                                    // rows without padding
  std::shared_ptr<const Animation> animation = {};  // null for a still; see animation.h

  size_t row_bytes() const { return info.width * info.format.pixel_bytes(); }
  PixelView view() { return {samples.data(), row_bytes(), info.width, info.height, info.format}; }
  ConstPixelView view() const {
    return {samples.data(), row_bytes(), info.width, info.height, info.format};
  }
};

// Every reader checks these before it allocates.
struct Limits {
  uint64_t max_pixels = uint64_t{1} << 30;  // of all the images and frames in a file
  uint64_t max_metadata_bytes = uint64_t{1} << 30;
  uint32_t max_images = 65536;  // and frames
};

}  // namespace splaypix::core
