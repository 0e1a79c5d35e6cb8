#include "formats/other_formats/convert.h"

#include <algorithm>
#include <array>
#include <bit>
#include <set>
#include <utility>

#include "formats/container/canvas.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/reading.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/netpbm/netpbm.h"
#include "formats/other_formats/png/png_writer.h"
#include "formats/other_formats/tiff/tiff.h"

namespace splaypix::core {
namespace {

using Warnings = std::vector<std::string>;
using Colour = std::array<uint32_t, 4>;  // red, green, blue and alpha

// Reads pixels of any type as colours, with the palette and transparency applied.
class Colours {
 public:
  explicit Colours(const Image& image)
      : pixels_(image.view()),
        indexed_(image.info.indexed),
        palette_(Palette(image.info)),
        key_(TransparentColour(image.info)) {}

  uint32_t maxval() const { return indexed_ ? 255 : pixels_.format.maxval; }

  Colour At(uint32_t x, uint32_t y) const {
    const uint32_t first = pixels_.Sample(x, y, 0);
    if (indexed_) {
      if (first >= palette_.size()) {
        ThrowUnsupportedFile("an index lies past the end of the palette; only PNG can hold that");
      }
      const Rgba entry = palette_[first];
      return {entry.r, entry.g, entry.b, entry.a};
    }
    const int channels = pixels_.format.channels;
    Colour colour = {first, first, first, maxval()};
    if (channels > 2) colour[1] = pixels_.Sample(x, y, 1), colour[2] = pixels_.Sample(x, y, 2);
    if (pixels_.format.has_alpha()) {
      colour[3] = pixels_.Sample(x, y, channels - 1);
    } else if (key_ && std::equal(key_->begin(), key_->end(), colour.begin())) {
      colour[3] = 0;
    }
    return colour;
  }

 private:
  ConstPixelView pixels_;
  bool indexed_;
  std::vector<Rgba> palette_;
  std::optional<std::array<uint16_t, 3>> key_;
};

// Gives the image other channels or another maxval. Throws where it could not be undone.
void Recast(Image& image, SampleFormat format) {
  const Colours colours(image);
  const uint32_t from = colours.maxval();
  Bytes samples(image.view().pixel_count() * format.pixel_bytes());
  const uint32_t width = image.info.width, height = image.info.height;
  const PixelView out{samples.data(), width * format.pixel_bytes(), width, height, format};
  for (uint32_t y = 0; y < height; ++y) {
    for (uint32_t x = 0; x < width; ++x) {
      Colour colour = colours.At(x, y);
      if (!format.has_alpha() && colour[3] != from) {
        ThrowUnsupportedFile("the image's transparency would be lost; PNG and PAM keep it");
      }
      if (format.channels <= 2 && (colour[0] != colour[1] || colour[0] != colour[2])) {
        ThrowUnsupportedFile("the image's colour would be lost; PNG, PPM and PAM keep it");
      }
      if (format.maxval < from && colour[0] != 0 && colour[0] != from) {
        ThrowUnsupportedFile("the image's shades of grey would be lost; PNG and PGM keep them");
      }
      if (format.channels == 2) colour[1] = colour[3];
      for (int c = 0; c < format.channels; ++c) {
        const bool scaled = from != format.maxval;
        out.SetSample(x, y, c, scaled ? (colour[c] * format.maxval + from / 2) / from : colour[c]);
      }
    }
  }
  image.samples = std::move(samples);
  image.info.format = format;
  image.info.indexed = false;
  std::erase_if(image.info.chunks,
                [](const Chunk& chunk) { return chunk.type == "PLTE" || chunk.type == "tRNS"; });
}

// The channels that the image has once its palette and transparency are applied.
int AppliedChannels(const ImageInfo& info) {
  return (info.indexed || info.format.channels > 2 ? 3 : 1) + (HasTransparency(info) ? 1 : 0);
}

void DropTupleType(ImageInfo& info) {
  const Chunk* chunk = FindChunk(info, kTupleTypeChunk);
  if (chunk == nullptr) return;
  const std::string type(TextOf(chunk->data).substr(0, 80));
  if (!type.empty() && type != UsualTupleType({info.format.channels, 255})) {
    ThrowUnsupportedFile("the channels are of the tuple type " + type + "; only PAM keeps that");
  }
  std::erase_if(info.chunks, [](const Chunk& each) { return each.type == kTupleTypeChunk; });
}

// The frames of a GIF as RGBA, cut to the canvas. The image takes the place of the first.
void FitGifFrames(Image& image) {
  const std::shared_ptr<const Animation> gif = std::exchange(image.animation, nullptr);
  if (gif->frames.size() == 1) return;
  ExpandToRgba(image);
  const auto fitted = std::make_shared<Animation>(*gif);
  fitted->own_palettes = false;
  fitted->starts_with_image = true;
  const Rect whole{0, 0, image.info.width, image.info.height};
  for (FrameControl& frame : fitted->frames) {
    frame.bounds = Clip(frame.bounds, image.info);
    if (frame.bounds.width > 0) continue;
    frame = {{0, 0, 1, 1}, frame.delay_numerator, frame.delay_denominator, Disposal::kKeep, true};
  }
  fitted->frames[0].bounds = whole;
  fitted->open = [gif,
                  canvas = ImageInfo{whole.width, whole.height, {4, 255}, false, {}, false, {}}](
                     Workers& workers) {
    const FrameStream next = gif->open(workers);
    if (!gif->starts_with_image) next();
    return [gif, canvas, next, frame = size_t{1}]() mutable {
      const Image rgba = ToRgba(next());
      const Rect seen = Clip(gif->frames[frame++].bounds, canvas);
      Image cut = BlankImage(canvas, std::max(seen.width, 1U), std::max(seen.height, 1U));
      CopyPixels(rgba.view().Crop({0, 0, seen.width, seen.height}), cut.view());
      return cut;
    };
  };
  image.animation = fitted;
}

// Gives the frames the format that the image has been given.
void RecastFrames(Image& image) {
  const auto recast = std::make_shared<Animation>(*image.animation);
  recast->open = [open = recast->open, format = image.info.format](Workers& workers) {
    return [next = open(workers), format] {
      Image frame = next();
      frame.info.indexed ? void(frame.info.format = format) : Recast(frame, format);
      return frame;
    };
  };
  image.animation = recast;
}

void FitPng(Image& image, Warnings& warnings) {
  ImageInfo& info = image.info;
  if (image.animation && image.animation->own_palettes) FitGifFrames(image);
  if (PngHolds(info)) return;
  if (info.indexed) {
    info.format.maxval = 255;
    if (image.animation) RecastFrames(image);
    return;
  }
  const uint32_t maxval = info.format.maxval;
  const int channels = AppliedChannels(info);
  const SampleFormat format{channels, maxval > 255 ? 65535U : 255U};
  Recast(image, format);
  if (image.animation) RecastFrames(image);
  warnings.push_back("PNG has no maxval of " + std::to_string(maxval) +
                     " for this type, so the samples are scaled up to " +
                     std::to_string(format.maxval) + "; Netpbm keeps them as they are");
  if (std::has_single_bit(maxval + 1) && FindChunk(info, "sBIT") == nullptr) {
    info.chunks.insert(info.chunks.begin(), {"sBIT", Bytes(channels, std::bit_width(maxval))});
  }
}

void FitNetpbm(SourceFormat format, Image& image, Warnings& warnings) {
  ImageInfo& info = image.info;
  SampleFormat wanted{AppliedChannels(info), Colours(image).maxval()};
  if (format != SourceFormat::kPam) wanted.channels = format == SourceFormat::kPpm ? 3 : 1;
  if (format == SourceFormat::kPbm) wanted.maxval = 1;
  if (info.indexed || wanted != info.format || TransparentColour(info)) Recast(image, wanted);

  const std::shared_ptr<const Animation> animation = std::exchange(image.animation, nullptr);
  if (animation || FindChunk(info, "fdAT") != nullptr) {
    warnings.emplace_back("only the first image of the animation is written; PNG keeps them all");
  }
  std::set<std::string> left_out;
  for (const Chunk& chunk : info.chunks) {
    const bool kept = CommentOf(chunk) || chunk.type == kTailChunk || chunk.type == kTupleTypeChunk;
    if (!kept && !IsAnimationChunk(chunk)) left_out.insert(chunk.type);
  }
  if (left_out.empty()) return;
  std::string warning = "Netpbm has no place for this metadata, which PNG keeps:";
  for (const std::string& type : left_out) warning.append(" ").append(type);
  warnings.push_back(warning);
}

// TIFF has every number of bits, but no transparent colour and no alpha in a palette.
void FitTiff(Image& image, Warnings& warnings) {
  ImageInfo& info = image.info;
  image.animation = nullptr;
  if (!info.is_ordinary()) return;
  const uint32_t maxval = info.format.maxval;
  const bool whole_bits = std::has_single_bit(maxval + 1);
  if (info.indexed && !HasTransparency(info)) {
    if (!whole_bits) info.format.maxval = 255;
    return;
  }
  SampleFormat format{AppliedChannels(info), Colours(image).maxval()};
  if (!info.indexed && !whole_bits) {
    format.maxval = maxval > 255 ? 65535 : 255;
    warnings.push_back("TIFF has no maxval of " + std::to_string(maxval) +
                       ", so the samples are scaled up to " + std::to_string(format.maxval) +
                       "; Netpbm keeps them as they are");
  }
  if (format != info.format) Recast(image, format);
}

void LeaveTiff(ImageInfo& info, Warnings& warnings) {
  if (info.bands) {
    ThrowUnsupportedFile("only TIFF can hold its pixels, which are " + Describe(*info.bands));
  }
  std::string tags;
  for (const uint16_t tag : DropTiffTags(info)) tags.append(" ").append(std::to_string(tag));
  if (!tags.empty()) warnings.push_back("only TIFF has a place for these of its tags:" + tags);
}

}  // namespace

void ExpandToRgba(Image& image) {
  Image rgba = ToRgba(image);
  if (image.info.indexed || image.info.format != rgba.info.format) {
    // These describe samples of the old type.
    constexpr std::array kTyped = {"PLTE", "tRNS", "bKGD", "sBIT", "hIST"};
    std::erase_if(image.info.chunks,
                  [&](const Chunk& chunk) { return std::ranges::count(kTyped, chunk.type) > 0; });
  }
  image.samples = std::move(rgba.samples);
  image.info.format = rgba.info.format;
  image.info.indexed = false;
}

SourceFormat DefaultOutputFormat(const ImageInfo& info) {
  if (info.source == SourceFormat::kTiff || !info.is_ordinary()) return SourceFormat::kTiff;
  if (IsNetpbm(info.source)) return info.source;
  return PngHolds(info) || info.indexed ? SourceFormat::kPng : NetpbmFormatFor(info);
}

SourceFormat NetpbmFormatFor(const ImageInfo& info) {
  if (IsNetpbm(info.source)) return info.source;
  if (HasTransparency(info)) return SourceFormat::kPam;
  if (AppliedChannels(info) == 3) return SourceFormat::kPpm;
  return info.format.maxval == 1 ? SourceFormat::kPbm : SourceFormat::kPgm;
}

Warnings ConvertTo(SourceFormat format, Image& image) {
  ImageInfo& info = image.info;
  Warnings warnings;
  if (format != SourceFormat::kTiff) LeaveTiff(info, warnings);
  if (format == SourceFormat::kGif) return warnings;
  if (format != SourceFormat::kPam) DropTupleType(info);
  if (format == SourceFormat::kTiff) {
    FitTiff(image, warnings);
    return warnings;
  }
  if (format == SourceFormat::kPng) {
    FitPng(image, warnings);
  } else {
    FitNetpbm(format, image, warnings);
  }
  const bool same_family = format == info.source || (IsNetpbm(format) && IsNetpbm(info.source));
  if (!same_family) {
    info.source_variant = false;
    if (std::erase_if(info.chunks, [](const Chunk& c) { return c.type == kTailChunk; }) > 0) {
      warnings.emplace_back("the bytes that followed the source's image are left out");
    }
  }
  info.source = format;
  return warnings;
}

}  // namespace splaypix::core
