#define QOI_IMPLEMENTATION
#define QOI_NO_STDIO
#include <qoi.h>

#include <cstdlib>

#include "tools/bench/codec.h"

namespace splaypix::bench {
namespace {

class QoiCodec : public Codec {
 public:
  std::string Library() const override { return "QOI (the reference qoi.h)"; }

  std::optional<Image> Prepare(const Image& image) const override { return ToRgb8(image); }

  Bytes Encode(const Image& image) override {
    const qoi_desc header{image.info.width, image.info.height,
                          static_cast<uint8_t>(image.info.format.channels), QOI_SRGB};
    int size = 0;
    const uint8_t* coded = Keep(qoi_encode(image.samples.data(), &header, &size));
    return {coded, coded + size};
  }

  ByteSpan Decode(ByteSpan coded, const core::ImageInfo&, Bytes& buffer) override {
    qoi_desc header;
    return {Keep(qoi_decode(coded.data(), static_cast<int>(coded.size()), &header, 0)),
            buffer.size()};
  }

 private:
  const uint8_t* Keep(void* result) {
    Require(result != nullptr, "QOI");
    result_.reset(result);
    return static_cast<const uint8_t*>(result);
  }

  std::unique_ptr<void, void (*)(void*)> result_{nullptr, std::free};
};

}  // namespace

std::unique_ptr<Codec> MakeQoi() { return std::make_unique<QoiCodec>(); }

}  // namespace splaypix::bench
