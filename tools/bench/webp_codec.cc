// Lossless WebP, as `cwebp -exact -z N`.
#include <webp/decode.h>
#include <webp/encode.h>

#include "tools/bench/codec.h"

namespace splaypix::bench {
namespace {

class WebpCodec : public Codec {
 public:
  WebpCodec(int preset, int threads) {
    Require(WebPConfigInit(&config_) && WebPConfigLosslessPreset(&config_, preset), "WebPConfig");
    config_.exact = 1;
    config_.thread_level = threads > 1;
  }

  std::string Library() const override {
    const int version = WebPGetEncoderVersion();
    return "libwebp " + std::to_string(version >> 16) + "." + std::to_string(version >> 8 & 255) +
           "." + std::to_string(version & 255);
  }

  std::optional<Image> Prepare(const Image& image) const override {
    if (std::max(image.info.width, image.info.height) > WEBP_MAX_DIMENSION) return std::nullopt;
    return ToRgb8(image);
  }

  Bytes Encode(const Image& image) override {
    Bytes out;
    WebPPicture picture;
    Require(WebPPictureInit(&picture), "WebPPictureInit");
    picture.use_argb = 1;
    picture.width = static_cast<int>(image.info.width);
    picture.height = static_cast<int>(image.info.height);
    picture.custom_ptr = &out;
    picture.writer = [](const uint8_t* data, size_t size, const WebPPicture* source) {
      core::Append(*static_cast<Bytes*>(source->custom_ptr), {data, size});
      return 1;
    };
    const auto take = image.info.format.has_alpha() ? WebPPictureImportRGBA : WebPPictureImportRGB;
    const bool encoded =
        take(&picture, image.samples.data(), static_cast<int>(image.row_bytes())) &&
        WebPEncode(&config_, &picture);
    WebPPictureFree(&picture);
    Require(encoded, "WebPEncode");
    return out;
  }

  ByteSpan Decode(ByteSpan coded, const core::ImageInfo& info, Bytes& buffer) override {
    const auto decode = info.format.has_alpha() ? WebPDecodeRGBAInto : WebPDecodeRGBInto;
    const auto stride = static_cast<int>(buffer.size() / info.height);
    Require(decode(coded.data(), coded.size(), buffer.data(), buffer.size(), stride) != nullptr,
            "WebPDecode");
    return buffer;
  }

 private:
  WebPConfig config_{};
};

}  // namespace

std::unique_ptr<Codec> MakeWebp(int preset, int threads) {
  return std::make_unique<WebpCodec>(preset, threads);
}

}  // namespace splaypix::bench
