// A GIF frame is a rectangle, a delay and a way to dispose of it, and so is a frame of an animated
// PNG. The first frame becomes the image, and the others go into fcTL and fdAT chunks.
#include <gif_lib.h>

#include <algorithm>
#include <array>
#include <utility>

#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/png/image_data.h"
#include "formats/other_formats/raster/raster.h"

namespace splaypix::core {
namespace {

constexpr GraphicsControlBlock kNoControl = {DISPOSAL_UNSPECIFIED, false, 0, NO_TRANSPARENT_COLOR};

struct Frame {
  Rect bounds;
  GraphicsControlBlock control;
  Image indices;  // with their palette and transparency
};

struct Animation {
  uint32_t width = 0, height = 0;
  uint32_t plays = 1;  // 0 is for ever
  std::vector<Frame> frames;
  ImageInfo metadata;
};

class GifParser {
 public:
  GifParser(ByteSpan file, ReadContext& context) : rest_(file), context_(context) {
    int error = 0;
    gif_ = DGifOpen(this, OnRead, &error);
    if (gif_ == nullptr) ThrowDamaged("the GIF's header is truncated or damaged");
  }
  GifParser(const GifParser&) = delete;
  GifParser& operator=(const GifParser&) = delete;
  ~GifParser() { DGifCloseFile(gif_, nullptr); }

  Animation Read() {
    animation_.width = gif_->SWidth;
    animation_.height = gif_->SHeight;
    // A pixel's width, in 64ths of its height.
    if (const uint32_t width = gif_->AspectByte + 15; gif_->AspectByte != 0 && width != 64) {
      context_.AddChunk(animation_.metadata, AspectChunk(64, width));
    }
    for (GifRecordType record{}; record != TERMINATE_RECORD_TYPE;) {
      if (rest_.empty() && !animation_.frames.empty()) {
        context_.Warn("the GIF has no end mark, so frames may be missing from it");
        break;
      }
      // Browsers take a byte that starts nothing for the end.
      if (!animation_.frames.empty() && rest_[0] != 0 && rest_[0] != ',' && rest_[0] != '!' &&
          rest_[0] != ';') {
        context_.Warn("other bytes stand in place of the GIF's end mark, so frames may be missing");
        break;
      }
      Check(DGifGetRecordType(gif_, &record));
      if (record == IMAGE_DESC_RECORD_TYPE) ReadFrame();
      if (record == EXTENSION_RECORD_TYPE) ReadExtension();
    }
    if (animation_.frames.empty()) ThrowDamaged("the GIF has no image");
    if (!rest_.empty()) context_.Warn("the bytes after the end of the GIF are not kept");
    return std::move(animation_);
  }

 private:
  void ReadFrame() {
    Check(DGifGetImageDesc(gif_));
    const GifImageDesc& place = gif_->Image;
    context_.Admit(place.Width, place.Height);
    Frame frame{{static_cast<uint32_t>(place.Left), static_cast<uint32_t>(place.Top),
                 static_cast<uint32_t>(place.Width), static_cast<uint32_t>(place.Height)},
                std::exchange(control_, kNoControl),
                {}};
    animation_.width = std::max(animation_.width, frame.bounds.x + frame.bounds.width);
    animation_.height = std::max(animation_.height, frame.bounds.y + frame.bounds.height);
    ImageInfo& info = frame.indices.info;
    info = {frame.bounds.width, frame.bounds.height, {1, 255}, true, SourceFormat::kGif, false, {}};

    const auto read_rows = [&](int first, int step) {
      for (int y = first; y < place.Height; y += step) {
        Check(DGifGetLine(gif_, GrowToRow(frame.indices, y), place.Width));
      }
    };
    if (place.Interlace) {
      read_rows(0, 8), read_rows(4, 8), read_rows(2, 4), read_rows(1, 2);
    } else {
      read_rows(0, 1);
    }
    AddPalette(place.ColorMap != nullptr ? place.ColorMap : gif_->SColorMap, frame);
    animation_.frames.push_back(std::move(frame));
  }

  static void AddPalette(const ColorMapObject* map, Frame& frame) {
    if (map == nullptr) ThrowDamaged("the GIF has no palette");
    Chunk palette{"PLTE", {}};
    for (const GifColorType& colour : std::span(map->Colors, map->ColorCount)) {
      for (const uint8_t sample : {colour.Red, colour.Green, colour.Blue}) {
        palette.data.push_back(sample);
      }
    }
    CoverIndices(frame.indices.samples, palette);
    const auto clear = static_cast<size_t>(frame.control.TransparentColor);
    const bool has_clear = clear < palette.data.size() / 3;
    std::vector<Chunk>& chunks = frame.indices.info.chunks;
    chunks.push_back(std::move(palette));
    if (has_clear) {
      chunks.push_back({"tRNS", Bytes(clear, 255)});
      chunks.back().data.push_back(0);
    }
  }

  void ReadExtension() {
    int code = 0;
    GifByteType* block = nullptr;  // a length, then the bytes
    Bytes data;
    for (Check(DGifGetExtension(gif_, &code, &block)); block != nullptr;
         Check(DGifGetExtensionNext(gif_, &block))) {
      Append(data, {block + 1, block[0]});
    }
    const std::string_view text = TextOf(data);
    constexpr size_t kNameBytes = 11;
    if (code == GRAPHICS_EXT_FUNC_CODE && data.size() >= 4) {
      DGifExtensionToGCB(4, data.data(), &control_);
    } else if (code == COMMENT_EXT_FUNC_CODE) {
      context_.AddComment(animation_.metadata, text);
    } else if (text.starts_with("NETSCAPE2.0\1") && data.size() >= kNameBytes + 3) {
      const uint32_t repeats = LittleEndian(ByteSpan(data).subspan(kNameBytes + 1, 2));
      animation_.plays = repeats == 0 ? 0 : repeats + 1;
    } else if (text.starts_with("ICCRGBG1012")) {
      context_.AddChunk(animation_.metadata, IccChunk(ByteSpan(data).subspan(kNameBytes)));
    } else {
      context_.Warn("a text or application extension in the GIF is not kept");
    }
  }

  void Check(int status) const {
    if (status != GIF_OK)
      ThrowDamaged(rest_.empty() ? "the GIF is truncated" : "the GIF is damaged");
  }

  static int OnRead(GifFileType* gif, GifByteType* to, int wanted) {
    ByteSpan& rest = static_cast<GifParser*>(gif->UserData)->rest_;
    const size_t size = std::min<size_t>(wanted, rest.size());
    std::copy_n(rest.begin(), size, to);
    rest = rest.subspan(size);
    return static_cast<int>(size);
  }

  ByteSpan rest_;
  ReadContext& context_;
  GifFileType* gif_ = nullptr;
  GraphicsControlBlock control_ = kNoControl;
  Animation animation_;
};

// The frame as RGBA, in a transparent image that covers `area`.
Image Paint(const Frame& frame, Rect area) {
  Image image{{area.width, area.height, {4, 255}, false, SourceFormat::kGif, false, {}}, {}};
  GrowToRow(image, area.height - 1);
  const PixelView out = image.view().Crop(
      {frame.bounds.x - area.x, frame.bounds.y - area.y, frame.bounds.width, frame.bounds.height});
  const std::vector<Rgba> palette = Palette(frame.indices.info);
  for (uint32_t y = 0; y < out.height; ++y) {
    const uint8_t* indices = frame.indices.view().Row(y);
    for (uint32_t x = 0; x < out.width; ++x) std::memcpy(out.Pixel(x, y), &palette[indices[x]], 4);
  }
  return image;
}

Chunk FrameControl(uint32_t sequence, Rect area, const GraphicsControlBlock& control) {
  Chunk chunk{"fcTL", {}, sequence > 0};
  for (const uint32_t field : {sequence, area.width, area.height, area.x, area.y}) {
    AppendBigEndian(chunk.data, field);
  }
  AppendBigEndian(chunk.data, control.DelayTime, 2);
  AppendBigEndian(chunk.data, 100, 2);  // the delay is in hundredths of a second
  const int disposal = control.DisposalMode;
  chunk.data.push_back(disposal == DISPOSE_BACKGROUND ? 1 : disposal == DISPOSE_PREVIOUS ? 2 : 0);
  chunk.data.push_back(sequence > 0 ? 1 : 0);  // later frames are drawn over the earlier
  return chunk;
}

void AddFrames(const Animation& animation, ImageInfo& info, ReadContext& context) {
  Chunk summary{"acTL", {}};
  AppendBigEndian(summary.data, animation.frames.size());
  AppendBigEndian(summary.data, animation.plays);
  context.AddChunk(info, std::move(summary));
  uint32_t sequence = 0;
  context.AddChunk(
      info, FrameControl(sequence++, {0, 0, info.width, info.height}, animation.frames[0].control));
  Workers workers;
  for (const Frame& frame : std::span(animation.frames).subspan(1)) {
    context.AddChunk(info, FrameControl(sequence++, frame.bounds, frame.control));
    const auto add = [&](ByteSpan piece) {
      Chunk chunk{"fdAT", {}, true};
      chunk.data.reserve(4 + piece.size());
      AppendBigEndian(chunk.data, sequence++);
      Append(chunk.data, piece);
      context.AddChunk(info, std::move(chunk));
    };
    WriteImageData(Paint(frame, frame.bounds).view(), false, false, PngEffort::kSmall, workers,
                   add);
  }
}

}  // namespace

Image ReadGif(ByteSpan file, ReadContext& context) {
  Animation animation = GifParser(file, context).Read();
  const Rect screen{0, 0, animation.width, animation.height};
  Frame& first = animation.frames[0];
  if (first.bounds != screen) context.Admit(screen.width, screen.height);
  const bool animated = animation.frames.size() > 1;
  Image image =
      animated || first.bounds != screen ? Paint(first, screen) : std::move(first.indices);
  std::vector<Chunk>& chunks = image.info.chunks;
  chunks.insert(chunks.begin(), animation.metadata.chunks.begin(), animation.metadata.chunks.end());
  if (animated) AddFrames(animation, image.info, context);
  return image;
}

}  // namespace splaypix::core
