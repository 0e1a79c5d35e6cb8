#include <gif_lib.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <new>
#include <set>

#include "formats/container/canvas.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/gif/gif.h"

namespace splaypix::core {
namespace {

// A palette as giflib takes it.
class ColourMap {
 public:
  explicit ColourMap(const Image& frame) {
    const std::vector<Rgba> palette = Palette(frame.info);
    for (size_t i = 0; i < palette.size(); ++i) {
      colours_[i] = {palette[i].r, palette[i].g, palette[i].b};
      if (palette[i].a == 0) transparent = static_cast<int>(i);
    }
    const size_t used = size_t{*std::ranges::max_element(frame.samples)} + 1;
    const auto bits =
        static_cast<int>(std::bit_width(std::max({palette.size(), used, size_t{2}}) - 1));
    map_ = {1 << bits, bits, false, nullptr};
  }

  const ColorMapObject* get() { return map_.Colors = colours_.data(), &map_; }
  bool HasColoursOf(const ColourMap& other) const {
    return map_.ColorCount == other.map_.ColorCount &&
           std::memcmp(colours_.data(), other.colours_.data(), sizeof colours_) == 0;
  }

  int transparent = NO_TRANSPARENT_COLOR;

 private:
  std::array<GifColorType, 256> colours_{};
  ColorMapObject map_{};
};

// Whether GIF holds the indices and their palette as they are.
bool GifHolds(const ImageInfo& info) {
  const std::vector<Rgba> palette = Palette(info);
  const auto opaque = std::ranges::count(palette, 255, &Rgba::a);
  const auto clear = std::ranges::count(palette, 0, &Rgba::a);
  return info.indexed && clear <= 1 && opaque + clear == std::ssize(palette);
}

Image IndicesOf(Image rgba) {
  const SampleFormat format = rgba.info.format;
  if (format.deep()) ThrowUnsupportedFile("GIF has only 8 bits a sample; PNG keeps them all");
  for (uint8_t& sample : rgba.samples) sample = (sample * 255 + format.maxval / 2) / format.maxval;
  for (auto pixel = rgba.samples.begin(); pixel != rgba.samples.end(); pixel += 4) {
    if (pixel[3] == 0) std::fill_n(pixel, 3, 0);
  }
  std::optional<Image> indices = ToIndices(rgba.view());
  if (!indices)
    ThrowUnsupportedFile("a picture has more than GIF's 256 colours; PNG keeps them all");
  if (!GifHolds(indices->info))
    ThrowUnsupportedFile("GIF has no partial transparency; PNG keeps it");
  return std::move(*indices);
}

class GifWriter {
 public:
  GifWriter(const Image& image, const ByteSink& sink) : image_(image), sink_(sink) {
    if (std::max(image.info.width, image.info.height) > UINT16_MAX) {
      ThrowUnsupportedFile("a side is longer than GIF's 65535 pixels");
    }
    gif_ = EGifOpen(this, OnWrite, nullptr);
    if (gif_ == nullptr) throw std::bad_alloc();
    EGifSetGifVersion(gif_, true);
  }
  GifWriter(const GifWriter&) = delete;
  GifWriter& operator=(const GifWriter&) = delete;
  ~GifWriter() { EGifCloseFile(gif_, nullptr); }

  void Add(const FrameControl& control, const Image& frame) {
    const Rect bounds = control.bounds;
    if (std::max({bounds.x, bounds.y, bounds.width, bounds.height}) > UINT16_MAX) {
      ThrowUnsupportedFile("a frame lies beyond GIF's 65535 pixels");
    }
    ColourMap colours(frame);
    if (!global_) Start(global_.emplace(colours));
    const double ticks = 100 * control.seconds();
    const auto delay = static_cast<int>(std::min(std::lround(ticks), long{UINT16_MAX}));
    if (std::abs(delay - ticks) > 1e-6)
      warnings_.insert("GIF's delays are rounded to hundredths of a second");
    const GraphicsControlBlock graphics{DISPOSE_DO_NOT + static_cast<int>(control.disposal), false,
                                        delay, colours.transparent};
    std::array<GifByteType, 4> block{};
    EGifGCBToExtension(&graphics, block.data());
    Check(EGifPutExtension(gif_, GRAPHICS_EXT_FUNC_CODE, block.size(), block.data()));
    // giflib leaks its copy of the last frame's colours when the next frame has none of its own.
    if (gif_->Image.ColorMap != nullptr) {
      GifFreeMapObject(std::exchange(gif_->Image.ColorMap, nullptr));
    }
    Check(EGifPutImageDesc(gif_, static_cast<int>(bounds.x), static_cast<int>(bounds.y),
                           static_cast<int>(bounds.width), static_cast<int>(bounds.height), false,
                           colours.HasColoursOf(*global_) ? nullptr : colours.get()));
    for (uint32_t y = 0; y < bounds.height; ++y) {
      Bytes row = CopyOf({frame.view().Row(y), bounds.width});  // giflib writes to it
      Check(EGifPutLine(gif_, row.data(), static_cast<int>(bounds.width)));
    }
    sink_(std::exchange(pending_, {}));
  }

  std::vector<std::string> Finish() {
    sink_(BytesOf(";"));
    return {warnings_.begin(), warnings_.end()};
  }

 private:
  void Start(ColourMap& colours) {
    const ImageInfo& info = image_.info;
    Check(EGifPutScreenDesc(gif_, static_cast<int>(info.width), static_cast<int>(info.height), 8,
                            std::max(colours.transparent, 0), colours.get()));
    if (const uint32_t plays = image_.animation ? image_.animation->plays : 1; plays != 1) {
      const uint32_t repeats = plays == 0 ? 0 : std::min<uint32_t>(plays - 1, UINT16_MAX);
      if (repeats + 1 < plays) warnings_.insert("GIF repeats at most 65535 times");
      AddExtension(kGifLoops,
                   Bytes{1, static_cast<uint8_t>(repeats), static_cast<uint8_t>(repeats >> 8)});
    }
    std::string left_out;
    for (const Chunk& chunk : info.chunks) {
      if (IsDescriptive(chunk) && !AddMetadata(chunk)) left_out += " " + chunk.type;
    }
    if (!left_out.empty())
      warnings_.insert("GIF has no place for this metadata, which PNG keeps:" + left_out);
  }

  bool AddMetadata(const Chunk& chunk) {
    const Chunk empty_xmp = XmpChunk({});
    if (const auto comment = CommentOf(chunk)) {
      AddExtension("", BytesOf(*comment));
    } else if (chunk.type == "iCCP") {
      AddExtension(kGifProfile, IccProfile(image_.info));
    } else if (chunk.type == "iTXt" && TextOf(chunk.data).starts_with(TextOf(empty_xmp.data))) {
      const ByteSpan packet = ByteSpan(chunk.data).subspan(empty_xmp.data.size());
      if (std::ranges::count(packet, 0) > 0) return false;
      AddExtension(kGifXmp, {});
      pending_.pop_back();  // the terminator, which the packet and its ramp go before
      Append(pending_, packet);
      pending_.push_back(1);
      for (int step = 255; step >= 0; --step) pending_.push_back(step);
      pending_.push_back(0);
    } else if (const auto aspect = AspectByte(chunk)) {
      constexpr size_t kAspectAt = 12;
      pending_[kAspectAt] = *aspect;
    } else {
      return false;
    }
    return true;
  }

  static std::optional<uint8_t> AspectByte(const Chunk& chunk) {
    for (int byte = 1; chunk.type == "pHYs" && byte < 256; ++byte) {
      if (chunk.data == AspectChunk(64, byte + 15).data) return byte;
    }
    return std::nullopt;
  }

  // Without a name it is a comment.
  void AddExtension(std::string_view name, ByteSpan data) {
    Check(EGifPutExtensionLeader(gif_,
                                 name.empty() ? COMMENT_EXT_FUNC_CODE : APPLICATION_EXT_FUNC_CODE));
    for (const ByteSpan part : {BytesOf(name), data}) {
      for (size_t at = 0; at < part.size(); at += 255) {
        Check(EGifPutExtensionBlock(gif_, static_cast<int>(std::min<size_t>(255, part.size() - at)),
                                    &part[at]));
      }
    }
    Check(EGifPutExtensionTrailer(gif_));
  }

  // The bytes only go to memory, so nothing else can fail.
  void Check(int status) const {
    if (status != GIF_OK || out_of_memory_) throw std::bad_alloc();
  }

  static int OnWrite(GifFileType* gif, const GifByteType* bytes, int size) try {
    Append(static_cast<GifWriter*>(gif->UserData)->pending_, {bytes, static_cast<size_t>(size)});
    return size;
  } catch (const std::bad_alloc&) {
    static_cast<GifWriter*>(gif->UserData)->out_of_memory_ = true;
    return 0;
  }

  const Image& image_;
  const ByteSink& sink_;
  GifFileType* gif_ = nullptr;
  Bytes pending_;
  bool out_of_memory_ = false;
  std::optional<ColourMap> global_;
  std::set<std::string> warnings_;
};

}  // namespace

std::vector<std::string> WriteGif(const Image& image, Workers& workers, const ByteSink& sink) {
  GifWriter writer(image, sink);
  const Rect whole{0, 0, image.info.width, image.info.height};
  if (!image.animation) {
    writer.Add({whole}, GifHolds(image.info) ? image : IndicesOf(ToRgba(image)));
    return writer.Finish();
  }
  // A GIF's frames can only cover the canvas, so those of a PNG go in as whole pictures.
  std::optional<Canvas> canvas;
  if (!image.animation->own_palettes) canvas.emplace(image.info);
  ForEachFrame(image, workers, [&](FrameControl control, const Image& frame) {
    if (!canvas) return writer.Add(control, frame);
    canvas->Draw(control, frame.info, frame.view());
    control.bounds = whole;
    control.disposal = Disposal::kClear;
    writer.Add(control, IndicesOf(canvas->picture()));
  });
  std::vector<std::string> warnings = writer.Finish();
  if (canvas && !image.animation->starts_with_image) {
    warnings.emplace_back("GIF has no place for the image outside the animation, which PNG keeps");
  }
  return warnings;
}

}  // namespace splaypix::core
