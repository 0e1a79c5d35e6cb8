// Our own levels, through the container's writer and reader, with all their checksums.
#include "formats/container/reader.h"
#include "formats/container/writer.h"
#include "tools/bench/codec.h"

namespace splaypix::bench {
namespace {

class SpzCodec : public Codec {
 public:
  SpzCodec(core::Level level, int threads) : workers_(threads) { options_.level = level; }

  std::string Library() const override { return "Splaypix " SPLAYPIX_BENCH_VERSION; }

  Bytes Encode(const Image& image) override { return core::EncodeSpz(image, options_, workers_); }

  ByteSpan Decode(ByteSpan coded, const core::ImageInfo& info, Bytes& buffer) override {
    const core::PixelView rows{buffer.data(), buffer.size() / info.height, info.width, info.height,
                               info.format};
    core::SpzReader(coded).Decode(0, rows, workers_);
    return buffer;
  }

 private:
  core::WriteOptions options_;
  core::Workers workers_;
};

}  // namespace

std::unique_ptr<Codec> MakeSpz(core::Level level, int threads) {
  return std::make_unique<SpzCodec>(level, threads);
}

}  // namespace splaypix::bench
