// The file is parsed twice: first to check it and to list its frames, and again whenever their
// pixels are wanted. So only one frame is in memory at a time.
#include <gif_lib.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "formats/container/canvas.h"
#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/gif/gif.h"

namespace splaypix::core {
namespace {

constexpr GraphicsControlBlock kNoControl = {DISPOSAL_UNSPECIFIED, false, 0, NO_TRANSPARENT_COLOR};
constexpr size_t kNameBytes = 11;

struct Frame {
  FrameControl control;
  Image indices;     // with their palette and transparency
  PixelPlace place;  // whose `image` is not set
};

class GifParser {
 public:
  // Without a context, the file has been checked and only its frames are wanted.
  GifParser(ByteSpan file, ReadContext* context) : file_(file), rest_(file), context_(context) {
    int error = 0;
    gif_ = DGifOpen(this, OnRead, &error);
    if (gif_ == nullptr) ThrowDamaged("the GIF's header is truncated or damaged");
    screen.width = gif_->SWidth;
    screen.height = gif_->SHeight;
    // A pixel's width, in 64ths of its height.
    const uint32_t width = gif_->AspectByte + 15;
    if (context != nullptr && gif_->AspectByte != 0 && width != 64) {
      context->AddChunk(screen, AspectChunk(64, width));
    }
  }
  GifParser(const GifParser&) = delete;
  GifParser& operator=(const GifParser&) = delete;
  ~GifParser() { DGifCloseFile(gif_, nullptr); }

  // Gives nothing at the end of the file.
  std::optional<Frame> Next() {
    for (;;) {
      // Some writers end an image's data twice.
      while (!rest_.empty() && rest_[0] == 0) rest_ = rest_.subspan(1);
      if (frames_ > 0 && rest_.empty()) {
        return EndWith("the GIF has no end mark, so frames may be missing from it");
      }
      // Browsers take a byte that starts nothing for the end.
      if (frames_ > 0 && rest_[0] != ',' && rest_[0] != '!' && rest_[0] != ';') {
        return EndWith(
            "other bytes stand in place of the GIF's end mark, so frames may be missing");
      }
      GifRecordType record{};
      Check(DGifGetRecordType(gif_, &record));
      if (record == IMAGE_DESC_RECORD_TYPE) return ReadFrame();
      if (record == TERMINATE_RECORD_TYPE) break;
      ReadExtension();
    }
    if (frames_ == 0) ThrowDamaged("the GIF has no image");
    if (context_ != nullptr && !rest_.empty()) {
      context_->WarnOfLoss("the bytes after the end of the GIF are not kept");
    }
    return std::nullopt;
  }

  ImageInfo screen{0, 0, {1, 255}, true, SourceFormat::kGif, false, {}};  // and the metadata
  uint32_t plays = 1;

 private:
  size_t offset() const { return file_.size() - rest_.size(); }

  std::optional<Frame> EndWith(const char* warning) {
    if (context_ != nullptr) context_->Warn(warning);
    return std::nullopt;
  }

  void Admit(Rect bounds) {
    const bool fits =
        bounds.x + bounds.width <= screen.width && bounds.y + bounds.height <= screen.height;
    if (frames_ > 0) {
      context_->AdmitFrame(bounds, screen);
      if (!fits)
        context_->Warn(
            "a frame reaches past the GIF's canvas, and shows cut to it, as in browsers");
      return;
    }
    if (!fits)
      context_->Warn(
          "the first frame reaches past the GIF's canvas, which grows to hold it, as in browsers");
    screen.width = std::max(screen.width, bounds.x + bounds.width);
    screen.height = std::max(screen.height, bounds.y + bounds.height);
    context_->Admit(screen.width, screen.height);
    if (bounds != Rect{0, 0, screen.width, screen.height}) context_->AdmitFrame(bounds, screen);
  }

  Frame ReadFrame() {
    Check(DGifGetImageHeader(gif_));
    const GifImageDesc& stored = gif_->Image;
    const Rect bounds{static_cast<uint32_t>(stored.Left), static_cast<uint32_t>(stored.Top),
                      static_cast<uint32_t>(stored.Width), static_cast<uint32_t>(stored.Height)};
    if (context_ != nullptr) Admit(bounds);
    ++frames_;
    const GraphicsControlBlock control = std::exchange(control_, kNoControl);
    const int mode = control.DisposalMode;
    Frame frame;
    frame.control = {bounds, static_cast<uint16_t>(control.DelayTime), 100,
                     mode == DISPOSE_BACKGROUND ? Disposal::kClear
                     : mode == DISPOSE_PREVIOUS ? Disposal::kRestore
                                                : Disposal::kKeep,
                     frames_ > 1};
    frame.indices.info = {bounds.width,       bounds.height, {1, 255}, true,
                          SourceFormat::kGif, false,         {}};
    frame.place.storage = stored.Interlace ? PixelStorage::kInterlacedLzw : PixelStorage::kLzw;
    frame.place.offset = offset() - 1;  // giflib has read the size of the codes
    frame.place.palette_bytes = stored.ColorMap != nullptr ? 3 * stored.ColorMap->ColorCount : 0;
    ForEachGifRow(bounds.height, stored.Interlace, [&](uint32_t y) {
      Check(DGifGetLine(gif_, GrowToRow(frame.indices, y), stored.Width));
    });
    frame.place.size = offset() - frame.place.offset;
    AddPalette(stored.ColorMap != nullptr ? stored.ColorMap : gif_->SColorMap,
               control.TransparentColor, frame.indices);
    return frame;
  }

  static void AddPalette(const ColorMapObject* map, int transparent, Image& frame) {
    if (map == nullptr) ThrowDamaged("the GIF has no palette");
    Chunk palette{"PLTE", {}};
    for (const GifColorType& colour : std::span(map->Colors, map->ColorCount)) {
      for (const uint8_t sample : {colour.Red, colour.Green, colour.Blue}) {
        palette.data.push_back(sample);
      }
    }
    CoverIndices(frame.samples, palette);
    const auto clear = static_cast<size_t>(transparent);
    const bool has_clear = clear < palette.data.size() / 3;
    std::vector<Chunk>& chunks = frame.info.chunks;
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
    const size_t start = offset();
    for (Check(DGifGetExtension(gif_, &code, &block)); block != nullptr;
         Check(DGifGetExtensionNext(gif_, &block))) {
      Append(data, {block + 1, block[0]});
    }
    if (code == GRAPHICS_EXT_FUNC_CODE && data.size() >= 4) {
      DGifExtensionToGCB(4, data.data(), &control_);
    } else if (context_ != nullptr) {
      KeepExtension(code, data, file_.subspan(start + 1, offset() - start - 2));
    }
  }

  // `data` is what the sub-blocks hold, and `stored` also has their lengths.
  void KeepExtension(int code, ByteSpan data, ByteSpan stored) {
    const std::string_view text = TextOf(data), name = text.substr(0, kNameBytes);
    if (code == COMMENT_EXT_FUNC_CODE) {
      context_->AddComment(screen, text);
    } else if (name == kGifLoops && data.size() >= kNameBytes + 3 && data[kNameBytes] == 1) {
      const uint32_t repeats = LittleEndian(data.subspan(kNameBytes + 1, 2));
      plays = repeats == 0 ? 0 : repeats + 1;
    } else if (name == kGifProfile) {
      context_->AddChunk(screen, IccChunk(data.subspan(kNameBytes)));
    } else if (name == kGifXmp) {
      const ByteSpan packet = stored.subspan(1 + kNameBytes);
      const bool has_ramp = packet.size() >= kXmpRampBytes &&
                            TextOf(packet.last(kXmpRampBytes)).starts_with("\x01\xFF\xFE");
      context_->AddChunk(screen, XmpChunk(has_ramp ? packet.first(packet.size() - kXmpRampBytes)
                                                   : data.subspan(kNameBytes)));
    } else {
      context_->WarnOfLoss("a text or application extension in the GIF is not kept");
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

  ByteSpan file_, rest_;
  ReadContext* context_;
  GifFileType* gif_ = nullptr;
  GraphicsControlBlock control_ = kNoControl;
  size_t frames_ = 0;
};

// What a first frame that is smaller than the canvas looks like on it.
Image Poster(const Frame& first, const ImageInfo& screen, bool as_indices) {
  Canvas canvas(screen);
  canvas.Draw(first.control, first.indices.info, first.indices.view());
  std::optional<Image> indices = as_indices ? ToIndices(canvas.picture().view()) : std::nullopt;
  Image poster = indices ? std::move(*indices) : Image(canvas.picture());
  poster.info.source = SourceFormat::kGif;
  return poster;
}

FrameStream OpenFrames(ByteSpan file, bool skips_first) {
  const auto parser = std::make_shared<GifParser>(file, nullptr);
  if (skips_first) parser->Next();
  return [parser] {
    std::optional<Frame> frame = parser->Next();
    if (!frame) ThrowDamaged("it changed while it was being read");
    return std::move(frame->indices);
  };
}

}  // namespace

Image ReadGif(ByteSpan file, ReadContext& context) {
  GifParser parser(file, &context);
  const auto animation = std::make_shared<Animation>();
  std::optional<Frame> first;
  while (std::optional<Frame> frame = parser.Next()) {
    if (!first) {
      animation->starts_with_image =
          frame->control.bounds == Rect{0, 0, parser.screen.width, parser.screen.height};
    }
    frame->place.image = animation->frames.size() + 1 - animation->first_own_frame();
    context.NotePixels(frame->place);
    animation->frames.push_back(frame->control);
    if (!first) first = std::move(frame);
  }
  const bool skips_first = animation->starts_with_image;
  // An exact record needs the very indices, which a poster lacks.
  const bool has_frames = animation->frames.size() > 1 || (!skips_first && context.is_exact());
  Image image = skips_first ? std::move(first.value().indices)
                            : Poster(first.value(), parser.screen, has_frames);
  std::vector<Chunk>& chunks = image.info.chunks;
  chunks.insert(chunks.begin(), parser.screen.chunks.begin(), parser.screen.chunks.end());
  if (!has_frames) return image;
  animation->plays = parser.plays;
  animation->own_palettes = true;
  animation->open = [=](Workers&) { return OpenFrames(file, skips_first); };
  image.animation = animation;
  return image;
}

}  // namespace splaypix::core
