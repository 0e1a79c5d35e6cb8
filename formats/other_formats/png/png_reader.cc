// libpng interprets, reorders and drops chunks, and limits their size and number. So the chunks
// are walked here, and libpng is shown a file that holds only the header and the image data.
#include "formats/other_formats/png/png_reader.h"

#include <libdeflate.h>
#include <png.h>

#include <algorithm>
#include <array>
#include <bit>
#include <csetjmp>
#include <cstdio>
#include <new>
#include <string>

#include "formats/container/deflate.h"
#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"

namespace splaypix::core {
namespace {

constexpr size_t kHeaderEnd = 33;  // the signature and the IHDR chunk
constexpr size_t kColourTypeAt = 25;
constexpr size_t kFraming = 12;  // a chunk's length, type and CRC

struct RawChunk {
  std::string type;
  ByteSpan data;
};

RawChunk NextChunk(ByteReader& reader) {
  if (reader.rest().size() < kFraming) ThrowDamaged("the PNG is truncated: it has no end chunk");
  const uint32_t size = BigEndian(reader.Take(4));
  const std::string type(TextOf(reader.rest().first(4)));
  const auto is_letter = [](char c) { return (c | 32) >= 'a' && (c | 32) <= 'z'; };
  if (size > INT32_MAX || !std::all_of(type.begin(), type.end(), is_letter)) {
    ThrowDamaged("the PNG is damaged: a chunk has an impossible name or length");
  }
  if (reader.rest().size() < size_t{size} + 8) {
    ThrowDamaged("the PNG is truncated inside its " + type + " chunk");
  }
  const ByteSpan checked = reader.Take(size_t{size} + 4);
  if (libdeflate_crc32(0, checked.data(), checked.size()) != BigEndian(reader.Take(4))) {
    ThrowDamaged("the PNG is damaged: its " + type + " chunk fails its checksum");
  }
  return {type, checked.subspan(4)};
}

ImageInfo ParseHeader(const RawChunk& chunk, ReadContext& context) {
  if (chunk.type == "CgBI") {
    ThrowUnsupportedFile("this is Apple's CgBI variant of PNG, which is not supported");
  }
  if (chunk.type != "IHDR" || chunk.data.size() != 13) ThrowDamaged("the PNG has no valid header");
  const ByteSpan data = chunk.data;
  const unsigned depth = data[8], colour = data[9];
  constexpr std::array<int, 7> kChannels = {1, 0, 3, 1, 2, 0, 4};
  ImageInfo info;
  info.indexed = colour == PNG_COLOR_TYPE_PALETTE;
  info.format.channels = colour < kChannels.size() ? kChannels[colour] : 0;
  if (info.format.channels == 0 || !std::has_single_bit(depth) ||
      depth > (info.indexed ? 8U : 16U) || (depth < 8 && info.format.channels > 1)) {
    ThrowDamaged("PNG has no colour type " + std::to_string(colour) + " of " +
                 std::to_string(depth) + " bits");
  }
  if (data[10] != 0 || data[11] != 0 || data[12] > 1) {
    ThrowDamaged("the PNG names an unknown compression, filter or interlace method");
  }
  info.width = BigEndian(data.first(4));
  info.height = BigEndian(data.subspan(4, 4));
  context.Admit(info.width, info.height);
  info.format.maxval = (1U << depth) - 1;
  info.source = SourceFormat::kPng;
  info.source_variant = data[12] == 1;
  return info;
}

void KeepChunk(const RawChunk& chunk, bool after_pixels, ImageInfo& info, ReadContext& context) {
  const std::string& type = chunk.type;
  if (type == "IHDR") ThrowDamaged("the PNG has two headers");
  if (type == kTailChunk || type == kTupleTypeChunk) {
    ThrowDamaged("the PNG has a chunk with the reserved name " + type);
  }
  if (type == "iDOT" || type == "mARK") return;  // offsets into the old deflate stream
  if (type == "dSIG" || type == "caBX" || type == "seAl" || type == "sEAl") {
    context.Warn("the signature in its " + type +
                 " chunk covers the file's bytes, and will not verify after decoding");
  }
  context.AdmitMetadata(sizeof(Chunk) + chunk.data.size());
  info.chunks.push_back({type, CopyOf(chunk.data), after_pixels});
}

// The run of IDAT chunks, as offsets in the file.
struct ImageData {
  size_t begin = 0, end = 0;
  uint64_t deflated_bytes = 0;
};

ImageData WalkChunks(ByteSpan file, ImageInfo& info, ReadContext& context) {
  ByteReader reader(file.subspan(kHeaderEnd));
  ImageData pixels;
  for (;;) {
    const size_t at = file.size() - reader.rest().size();
    const RawChunk chunk = NextChunk(reader);
    if (chunk.type == "IEND") {
      if (!chunk.data.empty()) context.Warn("the bytes inside its IEND chunk are not kept");
      break;
    }
    if (chunk.type != "IDAT") {
      KeepChunk(chunk, pixels.end != 0, info, context);
      continue;
    }
    if (pixels.end == 0) pixels.begin = pixels.end = at;
    if (pixels.end != at) ThrowDamaged("the PNG's image data is interrupted by another chunk");
    pixels.end = file.size() - reader.rest().size();
    pixels.deflated_bytes += chunk.data.size();
  }
  if (pixels.end == 0) ThrowDamaged("the PNG has no image data");
  if (!reader.rest().empty()) {
    context.AdmitMetadata(reader.rest().size());
    context.AddChunk(info, {kTailChunk, {}, true});
    info.chunks.back().data = CopyOf(reader.rest());
  }
  return pixels;
}

void CheckPalette(const ImageInfo& info) {
  const Chunk* palette = FindChunk(info, "PLTE");
  if (palette == nullptr || palette->after_pixels || palette->data.empty() ||
      palette->data.size() % 3 != 0 || palette->data.size() > 768) {
    ThrowDamaged("the PNG has no valid palette");
  }
}

// The file that libpng is shown. After the last row libpng reads at most one more piece, and says
// nothing of the rest. So the image data is cut anew, into chunks that it reads in one go and of
// which the last is full: then it either sees the stream's checksum and all that follows, or
// leaves a whole chunk unread.
class BareFile {
 public:
  BareFile(ByteSpan file, const ImageData& pixels)
      : file_(file), at_(pixels.begin - kCrcBytes), unread_(pixels.deflated_bytes) {
    std::copy_n(file.begin(), framing_.size(), framing_.begin());
    // Read as grey, indices need no palette and may point past its end.
    if (framing_[kColourTypeAt] == PNG_COLOR_TYPE_PALETTE) framing_[kColourTypeAt] = 0;
  }

  // Past the image data there are IEND chunks without end. No chunk has a true CRC.
  void Read(uint8_t* to, size_t size) {
    while (size > 0) {
      if (framing_left_ == 0 && shown_left_ == 0) BeginShownChunk();
      const ByteSpan piece = framing_left_ > 0 ? TakeFraming(size) : TakeData(size);
      to = std::copy(piece.begin(), piece.end(), to);
      size -= piece.size();
    }
  }

  size_t offset() const { return at_; }  // in the real file
  bool exhausted() const { return unread_ == 0; }

 private:
  static constexpr size_t kCrcBytes = 4, kChunkBytes = PNG_IDAT_READ_SIZE;

  void BeginShownChunk() {
    shown_left_ = unread_ == 0 ? 0 : (unread_ - 1) % kChunkBytes + 1;
    framing_left_ = kFraming;
    png_save_uint_32(&framing_[framing_.size() - 8], shown_left_);
    std::copy_n(unread_ == 0 ? "IEND" : "IDAT", 4, framing_.end() - 4);
  }

  ByteSpan TakeFraming(size_t most) {
    const ByteSpan piece = ByteSpan(framing_).last(framing_left_);
    framing_left_ -= std::min(most, piece.size());
    return piece.first(piece.size() - framing_left_);
  }

  ByteSpan TakeData(size_t most) {
    for (; stored_left_ == 0; at_ += kFraming) {
      stored_left_ = BigEndian(file_.subspan(at_ + kCrcBytes, 4));
    }
    const size_t size = std::min({most, shown_left_, stored_left_});
    shown_left_ -= size;
    stored_left_ -= size;
    unread_ -= size;
    at_ += size;
    return file_.subspan(at_ - size, size);
  }

  ByteSpan file_;
  size_t at_;
  uint64_t unread_;
  // First the signature and header; later its end holds what lies between two chunks' data.
  std::array<uint8_t, kHeaderEnd - kCrcBytes> framing_{};
  size_t framing_left_ = framing_.size(), shown_left_ = 0, stored_left_ = 0;
};

// Inflates and unfilters the rows with libpng.
class RowReader {
 public:
  RowReader(ByteSpan file, const ImageData& pixels, ReadContext& context)
      : file_(file, pixels), context_(context) {
    png_ = png_create_read_struct(PNG_LIBPNG_VER_STRING, this, OnError, OnWarning);
    info_ = png_create_info_struct(png_);
    if (info_ == nullptr) {
      png_destroy_read_struct(&png_, nullptr, nullptr);
      throw std::bad_alloc();
    }
  }
  RowReader(const RowReader&) = delete;
  RowReader& operator=(const RowReader&) = delete;
  ~RowReader() { png_destroy_read_struct(&png_, &info_, nullptr); }

  void Read(Image& image) {
    const bool complete = TryRead(image);
    const std::string_view message = message_.data();
    const bool surplus =
        message.ends_with("Too much image data") || message.ends_with("Extra compressed data");
    if (!complete || (!message.empty() && !surplus)) {
      ThrowDamaged("the PNG's image data is damaged (" + std::string(message) + ")");
    }
    if (surplus || !file_.exhausted()) {
      context_.Warn("its image data goes on after the last pixel, and the surplus is not kept");
    }
  }

 private:
  // libpng leaves by longjmp, so nothing here or in the callbacks may need a destructor.
  bool TryRead(Image& image) {
    if (setjmp(png_jmpbuf(png_)) != 0) return false;
    png_set_read_fn(png_, this, OnRead);
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_chunk_malloc_max(png_, 0);
    png_set_crc_action(png_, PNG_CRC_QUIET_USE, PNG_CRC_QUIET_USE);  // checked already
    png_set_option(png_, PNG_MAXIMUM_INFLATE_WINDOW, PNG_OPTION_ON);
    png_read_info(png_, info_);
    png_set_packing(png_);
    if (std::endian::native == std::endian::little) png_set_swap(png_);
    const int passes = png_set_interlace_handling(png_);
    png_read_update_info(png_, info_);
    for (int pass = 0; pass < passes; ++pass) {
      for (uint32_t y = 0; y < image.info.height; ++y) {
        png_read_row(png_, GrowToRow(image, y), nullptr);
      }
    }
    return true;
  }

  static void OnRead(png_structp png, png_bytep to, size_t size) {
    auto& self = *static_cast<RowReader*>(png_get_io_ptr(png));
    self.file_.Read(to, size);
    self.context_.Passed(self.file_.offset());
  }

  static void OnWarning(png_structp png, const char* message) {
    auto& text = static_cast<RowReader*>(png_get_error_ptr(png))->message_;
    std::snprintf(text.data(), text.size(), "%s", message);
  }

  static void OnError(png_structp png, const char* message) {
    OnWarning(png, message);
    png_longjmp(png, 1);
  }

  BareFile file_;
  ReadContext& context_;
  std::array<char, 128> message_{};
  png_structp png_ = nullptr;
  png_infop info_ = nullptr;
};

}  // namespace

Image ReadPng(ByteSpan file, ReadContext& context) {
  if (file.size() < kPngSignature.size()) ThrowDamaged("the PNG is truncated");
  if (!TextOf(file).starts_with(kPngSignature)) {
    ThrowDamaged("the PNG's signature is damaged, as by a transfer in text mode");
  }
  ByteReader reader(file.subspan(kPngSignature.size()));
  Image image{ParseHeader(NextChunk(reader), context), {}};
  const ImageInfo& info = image.info;
  const ImageData pixels = WalkChunks(file, image.info, context);
  if (info.indexed) CheckPalette(info);

  const uint64_t row_bits =
      uint64_t{info.width} * info.format.channels * std::bit_width(info.format.maxval);
  if (row_bits / 8 * info.height / kMaxDeflateRatio > pixels.deflated_bytes) {
    ThrowDamaged("the PNG has too little image data for its size");
  }
  RowReader(file, pixels, context).Read(image);
  return image;
}

}  // namespace splaypix::core
