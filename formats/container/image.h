// An image as it travels between the file formats: samples, and all that came with them.
#pragma once

#include <bit>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "codec/bands/band_format.h"
#include "codec/base/bytes.h"
#include "codec/base/pixels.h"

namespace splaypix::core {

// The kind of file that an image came from, so that decoding can give the same kind back.
enum class SourceFormat : uint8_t {
  kNone,
  kPng,
  kPbm,
  kPgm,
  kPpm,
  kPam,
  kJpeg,
  kBmp,
  kTga,
  kGif,
  kTiff
};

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
  // Only in a band image, whose `format` is bands->as_bytes(). See SetBandFormat().
  std::optional<BandFormat> bands = {};

  // Grey, RGB or indices, with or without alpha, of up to 16 unsigned bits: what `format` says.
  bool is_ordinary() const { return !bands; }
  bool operator==(const ImageInfo&) const = default;
};

// Makes the image an ordinary one if the bands allow, and else a band image.
inline void SetBandFormat(ImageInfo& info, const BandFormat& bands) {
  const bool ordinary = bands.valid() && bands.type == SampleType::kUnsigned && bands.bits <= 16 &&
                        (bands.model == ColourModel::kGrey || bands.model == ColourModel::kRgb) &&
                        bands.bands == bands.colours() + bands.alpha;
  info.bands = ordinary ? std::nullopt : std::optional(bands);
  info.format = ordinary ? SampleFormat{static_cast<int>(bands.bands), (1U << bands.bits) - 1}
                         : bands.as_bytes();
}

// Describes the samples of any image. An ordinary one has the bits that its maxval needs.
inline BandFormat BandFormatOf(const ImageInfo& info) {
  if (info.bands) return *info.bands;
  const SampleFormat& format = info.format;
  const ColourModel model = format.colours() == 3 ? ColourModel::kRgb : ColourModel::kGrey;
  return {SampleType::kUnsigned, 32 - std::countl_zero(format.maxval),
          static_cast<uint32_t>(format.channels), info.indexed ? ColourModel::kNone : model,
          format.has_alpha()};
}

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
  // Of all the images and frames in a file. A pixel counts once for every 8 bytes that it begins.
  uint64_t max_pixels = uint64_t{1} << 30;
  uint64_t max_metadata_bytes = uint64_t{1} << 30;
  uint32_t max_images = 65536;  // and frames
  // For a caller that holds one image at a time: `max_pixels` is for each, with its frames.
  bool page_by_page = false;
};

}  // namespace splaypix::core
