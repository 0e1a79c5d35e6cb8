// libtiff as a codec of bytes. It never sees the user's file, only one that we make up in memory:
// little-endian, without a predictor, and of one segment's size and type. So it swaps no bytes,
// guesses at no tag, and each thread can have its own.
#include <tiffio.h>

#include <algorithm>
#include <cstdarg>
#include <cstdio>
#include <new>
#include <string>

#include "formats/other_formats/tiff/compression.h"

namespace splaypix::core::tiff {
namespace {

// libtiff's view of a file. In writing, `bytes` gathers what is written, wherever that is.
class Handle {
 public:
  Handle(Bytes content, const char* mode) : bytes(std::move(content)), size_(bytes.size()) {
    TIFFOpenOptions* options = TIFFOpenOptionsAlloc();
    if (options == nullptr) throw std::bad_alloc();
    TIFFOpenOptionsSetErrorHandlerExtR(options, Note, this);
    TIFFOpenOptionsSetWarningHandlerExtR(options, Note, this);
    const auto close = [](thandle_t) { return 0; };
    const auto size = [](thandle_t self) -> toff_t { return Of(self).size_; };
    tiff = TIFFClientOpenExt("", mode, this, Read, Write, Seek, close, size, nullptr, nullptr,
                             options);
    TIFFOpenOptionsFree(options);
  }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    if (tiff != nullptr) TIFFClose(tiff);
  }

  Bytes bytes;
  std::array<char, 200> complaint{};  // the first error or warning
  TIFF* tiff = nullptr;

 private:
  static Handle& Of(void* self) { return *static_cast<Handle*>(self); }

  // The fax decoders only warn of rows that they make up, so a warning counts as an error.
  static int Note(TIFF*, void* self, const char*, const char* format, va_list arguments) {
    auto& text = Of(self).complaint;
    if (text[0] == '\0' && !std::string_view(format).starts_with("Old-style LZW")) {
      std::vsnprintf(text.data(), text.size(), format, arguments);
    }
    return 1;
  }

  static tmsize_t Read(thandle_t self, void* out, tmsize_t wanted) {
    Handle& file = Of(self);
    const ByteSpan rest =
        ByteSpan(file.bytes).subspan(std::min<toff_t>(file.at_, file.bytes.size()));
    const size_t count = std::min<size_t>(wanted, rest.size());
    std::copy_n(rest.begin(), count, static_cast<uint8_t*>(out));
    file.at_ += count;
    return static_cast<tmsize_t>(count);
  }

  static tmsize_t Write(thandle_t self, void* data, tmsize_t count) try {
    Handle& file = Of(self);
    Append(file.bytes, {static_cast<const uint8_t*>(data), static_cast<size_t>(count)});
    file.size_ = std::max(file.size_, file.at_ += count);
    return count;
  } catch (const std::bad_alloc&) {
    return -1;
  }

  static toff_t Seek(thandle_t self, toff_t offset, int from) {
    Handle& file = Of(self);
    return file.at_ = offset + (from == SEEK_CUR ? file.at_ : from == SEEK_END ? file.size_ : 0);
  }

  toff_t at_ = 0, size_;
};

class LibtiffCodec : public Codec {
 public:
  LibtiffCodec(const Directory& tags, const Layout& layout) : tags_(tags), layout_(layout) {}

  Bytes Decompress(Bytes stream, uint32_t rows) override {
    if (rows != rows_) OpenReader(rows);
    // Where the decoder of CCITT's runs looks past the end, it loses its place in the last row.
    if (layout_.compression == kCcittRle || layout_.compression == kCcittRleInWords)
      stream.resize(stream.size() + 4);
    Bytes bytes(layout_.Segment(0).row_bytes() * rows);
    const int done = TIFFReadFromUserBuffer(file_->tiff, 0, stream.data(), std::ssize(stream),
                                            bytes.data(), std::ssize(bytes));
    if (done != 1 || file_->complaint[0] != '\0') ThrowDamagedStream(layout_, Complaint());
    return bytes;
  }

  Bytes Compress(Bytes rows) override {
    if (!file_) OpenWriter();
    file_->bytes.clear();
    const tmsize_t size = std::ssize(rows);
    if (TIFFWriteEncodedStrip(file_->tiff, strip_, rows.data(), size) != size ||
        TIFFGetStrileByteCount(file_->tiff, strip_++) != file_->bytes.size()) {
      throw Error(Fault::kIo, "libtiff could not compress a strip: " + Complaint());
    }
    return file_->bytes;
  }

 private:
  uint32_t samples() const { return layout_.segment_bands() / layout_.parts; }
  uint32_t bits() const { return layout_.bits * layout_.parts; }
  std::string Complaint() const { return file_->complaint.data(); }

  void OpenReader(uint32_t rows) {
    Directory strip;
    strip.Set(kWidth, kLong, layout_.segment_width);
    strip.Set(kLength, kLong, rows);
    strip.Set(kBitsPerSample, kShort, bits());
    strip.Set(kCompression, kShort, layout_.compression);
    strip.Set(kPhotometric, kShort, samples() < 3 ? kMinIsBlack : kRgb);
    strip.Set(kStripOffsets, kLong, 8);
    strip.Set(kSamplesPerPixel, kShort, samples());
    strip.Set(kRowsPerStrip, kLong, rows);
    strip.Set(kStripByteCounts, kLong, 1);
    for (const Tag tag : {kT4Options, kT6Options, kExtraSamples, kSampleFormat, kLercParameters}) {
      const std::vector<uint64_t> numbers = tags_.Numbers(tag);
      if (numbers.empty() || (tag == kExtraSamples && numbers.size() >= samples())) continue;
      strip.Set(NumbersEntry(tag, kLong, tag == kSampleFormat ? std::vector{numbers[0]} : numbers));
    }
    file_ = std::make_unique<Handle>(StandAlone(strip, {}), "rm");
    if (file_->tiff == nullptr) ThrowDamagedStream(layout_, Complaint());
    file_->complaint = {};
    rows_ = rows;
  }

  // The image grows by a strip with each segment.
  void OpenWriter() {
    file_ = std::make_unique<Handle>(Bytes(), "wl8");
    const auto set = [&](Tag tag, uint32_t value) {
      if (file_->tiff == nullptr || TIFFSetField(file_->tiff, tag, value) != 1) {
        throw Error(Fault::kIo, "libtiff could not compress a strip: " + Complaint());
      }
    };
    set(kWidth, layout_.segment_width);
    set(kLength, layout_.segment_height);
    set(kRowsPerStrip, layout_.segment_height);
    set(kBitsPerSample, bits());
    set(kSamplesPerPixel, samples());
    set(kPlanarConfiguration, 1);
    set(kCompression, layout_.compression);
    if (layout_.compression == kGroup3) set(kT4Options, tags_.Number(kT4Options, 0));
  }

  const Directory& tags_;
  const Layout& layout_;
  std::unique_ptr<Handle> file_;
  uint32_t rows_ = 0, strip_ = 0;
};

}  // namespace

bool LibtiffHas(uint16_t compression) { return TIFFIsCODECConfigured(compression) != 0; }

std::unique_ptr<Codec> MakeLibtiffCodec(const Directory& tags, const Layout& layout) {
  return std::make_unique<LibtiffCodec>(tags, layout);
}

}  // namespace splaypix::core::tiff
