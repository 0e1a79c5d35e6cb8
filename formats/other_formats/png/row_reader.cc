// libpng unfilters and deinterlaces the rows. But it gives up on a flaw just after the last of
// them, or says nothing of it, depending on where the chunks are cut. So the stream is inflated
// here, and libpng is shown a sound file that holds only the header and the rows, in stored blocks.
#include "formats/other_formats/png/row_reader.h"

#include <png.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <bit>
#include <csetjmp>
#include <cstdio>
#include <new>
#include <string>

#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/png/chunks.h"
#include "formats/other_formats/png/image_data.h"

namespace splaypix::core {
namespace {

// Inflates the zlib stream that runs through the IDAT chunks.
class Inflater {
 public:
  Inflater(ByteSpan file, const ImageData& data, ReadContext& context)
      : file_(file), context_(context), next_chunk_(data.begin), unread_(data.deflated_bytes) {
    // The window that the header names is not trusted, and the checksum is tested here.
    const Bytes header = TakeStored(2);
    if (header.size() < 2 || header[0] % 16 != Z_DEFLATED || header[0] / 16 > 7 ||
        BigEndian(header) % 31 != 0 || (header[1] & 32) != 0) {
      ThrowDamaged("the PNG's image data is damaged (incorrect header check)");
    }
    if (inflateInit2(&zlib_, -MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater() { inflateEnd(&zlib_); }

  // Gives the number of bytes, which is less than asked for where the stream ends or fails.
  size_t Read(std::span<uint8_t> to) {
    zlib_.next_out = to.data();
    zlib_.avail_out = to.size();
    while (zlib_.avail_out > 0 && status_ == Z_OK) {
      Refill();
      status_ = inflate(&zlib_, Z_NO_FLUSH);
    }
    const size_t size = to.size() - zlib_.avail_out;
    adler_ = Adler32(to.first(size), adler_);
    if (zlib_.next_in != nullptr) context_.Passed(zlib_.next_in - file_.data());
    return size;
  }

  uint32_t adler() const { return adler_; }
  const char* failure() const { return zlib_.msg != nullptr ? zlib_.msg : "it is truncated"; }

  // After the last row. `vouched_for` is whether every chunk had a checksum.
  void Finish(bool vouched_for) {
    std::array<uint8_t, 1> more{};
    bool surplus = Read(more) > 0;
    if (!surplus) {
      const Bytes checksum = status_ == Z_STREAM_END ? TakeStored(4) : Bytes();
      if (checksum.size() < 4) {
        context_.Warn("its image data holds every pixel, but has no proper end");
        return;
      }
      if (BigEndian(checksum) != adler_) {
        if (!vouched_for) ThrowDamaged("the PNG's image data is damaged (incorrect data check)");
        context_.Warn("its image data fails zlib's checksum, though its chunks pass theirs");
      }
      surplus = zlib_.avail_in > 0 || unread_ > 0;
    }
    if (surplus) {
      context_.WarnOfLoss(
          "its image data goes on after the last pixel, and the surplus is not kept");
    }
  }

 private:
  void Refill() {
    while (zlib_.avail_in == 0 && unread_ > 0) {
      const std::optional<PngChunk> chunk = PngChunkAt(file_, next_chunk_);
      if (!chunk) return;  // The file has changed.
      next_chunk_ += chunk->whole.size();
      if (chunk->type != "IDAT") continue;
      zlib_.next_in = const_cast<uint8_t*>(chunk->data.data());
      zlib_.avail_in = chunk->data.size();
      unread_ -= chunk->data.size();
    }
  }

  Bytes TakeStored(size_t most) {
    Bytes bytes;
    for (Refill(); bytes.size() < most && zlib_.avail_in > 0; Refill()) {
      bytes.push_back(*zlib_.next_in++);
      --zlib_.avail_in;
    }
    return bytes;
  }

  ByteSpan file_;
  ReadContext& context_;
  size_t next_chunk_;
  uint64_t unread_;  // of the chunks to come
  z_stream zlib_{};
  int status_ = Z_OK;
  uint32_t adler_ = 1;
};

// The file that libpng is shown. No chunk of it has a true CRC.
class BareFile {
 public:
  BareFile(ByteSpan start, const Image& image, Inflater& inflater) : inflater_(inflater) {
    for (const PassSize pass : PassSizes(image.view(), image.info.source_variant)) {
      unread_ += pass.rows * (1 + pass.row_bytes);
    }
    buffer_.reserve(std::min<uint64_t>(unread_, kBlockBytes) + 64);  // so that Read() never throws
    Append(buffer_, start);
    // Read as grey, indices need no palette and may point past its end.
    constexpr size_t kColourTypeAt = 25;
    if (image.info.indexed) buffer_[kColourTypeAt] = 0;
    Append(buffer_, std::array<uint8_t, 14>{0, 0, 0, 2, 'I', 'D', 'A', 'T', 0x78, 0x01});
  }

  // Returns false where the rows run out.
  bool Read(uint8_t* to, size_t size) {
    while (size > 0) {
      if (at_ == buffer_.size() && !MakeChunk()) return false;
      const size_t part = std::min(size, buffer_.size() - at_);
      to = std::copy_n(&buffer_[at_], part, to);
      at_ += part;
      size -= part;
    }
    return true;
  }

 private:
  // Enough for zlib's fast loop to do most of the work, and little enough to stay in cache.
  static constexpr size_t kBlockBytes = 65535, kBlockHeaderBytes = 5;

  bool MakeChunk() {
    const size_t size = std::min<uint64_t>(unread_, kBlockBytes);
    unread_ -= size;
    const bool last = unread_ == 0;
    buffer_.clear();
    at_ = 0;
    AppendBigEndian(buffer_, kBlockHeaderBytes + size + (last ? 4 : 0));
    Append(buffer_, std::array<uint8_t, 5>{'I', 'D', 'A', 'T', static_cast<uint8_t>(last)});
    for (const size_t byte : {size, size >> 8, ~size, ~size >> 8}) buffer_.push_back(byte);
    buffer_.resize(buffer_.size() + size);
    if (size == 0 || inflater_.Read(std::span(buffer_).last(size)) < size) return false;
    if (last) AppendBigEndian(buffer_, inflater_.adler());
    buffer_.resize(buffer_.size() + kPngCrcBytes);
    return true;
  }

  Inflater& inflater_;
  uint64_t unread_ = 0;
  Bytes buffer_;
  size_t at_ = 0;
};

class RowReader {
 public:
  RowReader(BareFile& file, const Inflater& inflater) : file_(file), inflater_(inflater) {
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
    if (!TryRead(image) || message_[0] != '\0') {
      ThrowDamaged("the PNG's image data is damaged (" + std::string(message_.data()) + ")");
    }
  }

 private:
  // libpng leaves by longjmp, so nothing here or in the callbacks may need a destructor.
  bool TryRead(Image& image) {
    if (setjmp(png_jmpbuf(png_)) != 0) return false;
    png_set_read_fn(png_, this, OnRead);
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_chunk_malloc_max(png_, 0);
    png_set_crc_action(png_, PNG_CRC_QUIET_USE, PNG_CRC_QUIET_USE);
#ifdef PNG_IGNORE_ADLER32
    png_set_option(png_, PNG_IGNORE_ADLER32, PNG_OPTION_ON);
#endif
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
    if (!self.file_.Read(to, size)) OnError(png, self.inflater_.failure());
  }

  static void OnWarning(png_structp png, const char* message) {
    auto& text = static_cast<RowReader*>(png_get_error_ptr(png))->message_;
    std::snprintf(text.data(), text.size(), "%s", message);
  }

  static void OnError(png_structp png, const char* message) {
    OnWarning(png, message);
    png_longjmp(png, 1);
  }

  BareFile& file_;
  const Inflater& inflater_;
  std::array<char, 128> message_{};
  png_structp png_ = nullptr;
  png_infop info_ = nullptr;
};

}  // namespace

void ReadPngRows(ByteSpan file, const ImageData& data, Image& image, ReadContext& context) {
  Inflater inflater(file, data, context);
  BareFile bare(file.first(kPngHeaderEnd), image, inflater);
  RowReader(bare, inflater).Read(image);
  inflater.Finish(!data.is_cut);
}

}  // namespace splaypix::core
