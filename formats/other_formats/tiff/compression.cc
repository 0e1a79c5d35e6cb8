#include "formats/other_formats/tiff/compression.h"

#include <libdeflate.h>

#include <new>
#include <string>

#include "formats/container/deflate.h"
#include "formats/other_formats/common/reading.h"

namespace splaypix::core::tiff {
namespace {

constexpr auto kMethods = std::to_array<Method>({
    {kUncompressed, "no", 1, false, true},
    {kCcittRle, "CCITT RLE", 0, false, true},
    {kGroup3, "Group 3", 0, false, true},
    {kGroup4, "Group 4", 0, false, true},
    {kLzw, "LZW", 4096, true, true},
    {kDeflate, "deflate", kMaxDeflateRatio, true, true},
    {kOldDeflate, "deflate", kMaxDeflateRatio, true, true},
    {kPackBits, "PackBits", 64, false, true},
    {kLzma, "LZMA", 16384, true, true},
    {kZstd, "zstd", 32768, true, true},
    {32766, "NeXT"},
    {kCcittRleInWords, "CCITT RLE in words"},
    {32809, "ThunderScan"},
    {34661, "JBIG"},
    {34887, "LERC"},
    {50001, "WebP"},
});

constexpr auto kRefused = std::to_array<Method>({
    {6, "JPEG"},
    {7, "JPEG"},
    {33007, "JPEG"},
    {34892, "JPEG"},
    {33003, "JPEG 2000"},
    {33004, "JPEG 2000"},
    {33005, "JPEG 2000"},
    {34712, "JPEG 2000"},
    {22610, "JPEG XR"},
    {34934, "JPEG XR"},
    {50002, "JPEG XL"},
    {52546, "JPEG XL"},
    {34933, "PNG"},
    {32909, "PixarLog"},
    {34676, "SGI LogLuv"},
    {34677, "SGI LogLuv"},
});

bool IsDeflate(uint16_t compression) {
  return compression == kDeflate || compression == kOldDeflate;
}

class DeflateCodec : public Codec {
 public:
  explicit DeflateCodec(const Layout& layout) : layout_(layout) {}

  // Some writers fill the last strip up.
  Bytes Decompress(Bytes stream, uint32_t rows) override {
    const uint64_t needed = layout_.Segment(0).row_bytes() * rows;
    std::optional<Bytes> bytes = Inflate(stream, DeflateWrapper::kZlib, layout_.SegmentBytes(0));
    if (!bytes) ThrowDamagedStream(layout_, "it does not inflate");
    if (bytes->size() < needed) ThrowDamagedStream(layout_, "rows are missing");
    bytes->resize(needed);
    return std::move(*bytes);
  }

  Bytes Compress(Bytes rows) override {
    constexpr int kLevel = 6;  // libtiff's default
    if (!compressor_) compressor_.reset(libdeflate_alloc_compressor(kLevel));
    if (!compressor_) throw std::bad_alloc();
    Bytes stream(libdeflate_zlib_compress_bound(compressor_.get(), rows.size()));
    const size_t size = libdeflate_zlib_compress(compressor_.get(), rows.data(), rows.size(),
                                                 stream.data(), stream.size());
    if (size == 0) throw Error(Fault::kIo, "deflating a strip failed");
    return {stream.data(), stream.data() + size};
  }

 private:
  const Layout& layout_;
  std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> compressor_{
      nullptr, libdeflate_free_compressor};
};

}  // namespace

#ifndef SPLAYPIX_HAS_LIBTIFF
bool LibtiffHas(uint16_t) { return false; }
std::unique_ptr<Codec> MakeLibtiffCodec(const Directory&, const Layout&) { return nullptr; }
#endif

const Method& MethodOf(uint64_t compression) {
  const auto method = std::ranges::find(kMethods, compression, &Method::number);
  if (method != kMethods.end()) return *method;
  const auto refused = std::ranges::find(kRefused, compression, &Method::number);
  ThrowUnsupportedFile("a TIFF with " +
                       (refused == kRefused.end() ? "compression " + std::to_string(compression)
                                                  : refused->name + std::string(" inside")) +
                       " is not supported");
}

bool IsAvailable(uint16_t compression) {
  return compression == kUncompressed || IsDeflate(compression) || LibtiffHas(compression);
}

std::unique_ptr<Codec> MakeCodec(const Directory& tags, const Layout& layout) {
  if (IsDeflate(layout.compression)) return std::make_unique<DeflateCodec>(layout);
  return MakeLibtiffCodec(tags, layout);
}

void ThrowDamagedStream(const Layout& layout, const std::string& how) {
  ThrowDamaged(std::string("the TIFF's ") + MethodOf(layout.compression).name +
               " data is damaged: " + how);
}

}  // namespace splaypix::core::tiff
