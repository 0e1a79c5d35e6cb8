// A codec under measurement: one of our levels, or a peer at one effort.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "codec/base/bytes.h"
#include "codec/base/level.h"
#include "formats/container/image.h"

namespace splaypix::bench {

using core::Bytes;
using core::ByteSpan;
using core::Image;

// Failures throw.
class Codec {
 public:
  virtual ~Codec() = default;

  // The library and its version.
  virtual std::string Library() const = 0;
  // The image with its samples laid out as the library takes them, or nothing where it cannot store
  // them. This is not timed.
  virtual std::optional<Image> Prepare(const Image& image) const { return image; }
  virtual Bytes Encode(const Image& prepared) = 0;
  // Gives the samples in the prepared layout: in `buffer`, which has their size, if the library
  // can do that. They are valid until the next call.
  virtual ByteSpan Decode(ByteSpan coded, const core::ImageInfo& info, Bytes& buffer) = 0;
};

// The names are spz-fast, spz-default, spz-tuned, spz-max, libpng, qoi, webp-z0 to -z9 and jxl-e1
// to -e9.
std::unique_ptr<Codec> MakeCodec(const std::string& name, int threads);

std::unique_ptr<Codec> MakeSpz(core::Level level, int threads);
std::unique_ptr<Codec> MakePng();
std::unique_ptr<Codec> MakeQoi();
std::unique_ptr<Codec> MakeWebp(int preset, int threads);
std::unique_ptr<Codec> MakeJxl(int effort, int threads);

// An indexed or grey image as RGB, with alpha where it has any. Nothing for deep samples.
std::optional<Image> ToRgb8(const Image& image);

// Throws unless a library's call went well.
void Require(bool succeeded, const char* call);

}  // namespace splaypix::bench
