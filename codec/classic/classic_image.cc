#include "codec/classic/classic_image.h"

#include <array>
#include <vector>

#include "curves/hilbert.h"
#include "curves/raster.h"

namespace splaypix::core {
namespace {

using Samples = std::array<uint32_t, 4>;

// YCoCg-R, with every lifting step taken modulo 256 (65536 for deep samples), so that the planes
// are no wider than the samples and the transform is still exactly reversible. The two differences
// are stored with half of the modulus added.
class WrappedYuv {
 public:
  explicit WrappedYuv(SampleFormat format) : mask_(format.deep() ? 0xFFFF : 0xFF) {}

  Samples Forward(const Samples& pixel) const {
    const auto [red, green, blue, alpha] = pixel;
    const uint32_t orange = (red - blue + Zero()) & mask_;
    const uint32_t purple = blue + Half(orange);
    const uint32_t lime = (green - purple + Zero()) & mask_;
    return {(purple + Half(lime)) & mask_, orange, lime, alpha};
  }

  Samples Inverse(const Samples& pixel) const {
    const auto [luma, orange, lime, alpha] = pixel;
    const uint32_t purple = luma - Half(lime);
    const uint32_t blue = purple - Half(orange);
    return {(blue + orange - Zero()) & mask_, (purple + lime - Zero()) & mask_, blue & mask_,
            alpha};
  }

 private:
  uint32_t Zero() const { return mask_ / 2 + 1; }
  uint32_t Half(uint32_t difference) const { return difference / 2 - Zero() / 2; }

  uint32_t mask_;
};

template <typename Visit>
void WalkCurve(ClassicCurve curve, uint32_t width, uint32_t height, const Visit& visit) {
  if (curve == ClassicCurve::kRaster) return WalkRaster(width, height, visit);
  WalkHilbert(width, height, visit);
}

// One plane for each channel, or for deep samples two: the high bytes, and then the low.
std::vector<Bytes> ToPlanes(ConstPixelView block, const ClassicOptions& options) {
  std::vector<Bytes> planes(block.format.pixel_bytes(), Bytes(block.pixel_count()));
  const WrappedYuv yuv(block.format);
  size_t step = 0;
  WalkCurve(options.curve, block.width, block.height, [&](Point point) {
    Samples pixel{};
    for (int channel = 0; channel < block.format.channels; ++channel) {
      pixel[channel] = block.Sample(point.x, point.y, channel);
    }
    if (options.planes == ClassicPlanes::kYuv) pixel = yuv.Forward(pixel);
    auto plane = planes.begin();
    for (int channel = 0; channel < block.format.channels; ++channel) {
      if (block.format.deep()) (*plane++)[step] = static_cast<uint8_t>(pixel[channel] >> 8);
      (*plane++)[step] = static_cast<uint8_t>(pixel[channel]);
    }
    ++step;
  });
  return planes;
}

void FromPlanes(const std::vector<Bytes>& planes, const ClassicOptions& options, PixelView block) {
  const WrappedYuv yuv(block.format);
  size_t step = 0;
  WalkCurve(options.curve, block.width, block.height, [&](Point point) {
    Samples pixel{};
    auto plane = planes.begin();
    for (int channel = 0; channel < block.format.channels; ++channel) {
      if (block.format.deep()) pixel[channel] = (*plane++)[step] << 8;
      pixel[channel] |= (*plane++)[step];
    }
    if (options.planes == ClassicPlanes::kYuv) pixel = yuv.Inverse(pixel);
    for (int channel = 0; channel < block.format.channels; ++channel) {
      if (pixel[channel] > block.format.maxval) ThrowDamaged("a sample is out of range");
      block.SetSample(point.x, point.y, channel, pixel[channel]);
    }
    ++step;
  });
}

ClassicOptions ReadClassicOptions(ByteReader& in) {
  const uint64_t path = in.Varint();
  if (path > 3) throw Error(Fault::kUnsupported, "unknown curve or planes");
  return {ReadCoderOptions(in), static_cast<ClassicCurve>(path & 1),
          static_cast<ClassicPlanes>(path >> 1)};
}

}  // namespace

Bytes EncodeClassicBlock(ConstPixelView block, const ClassicOptions& options) {
  if (!options.coding.key.empty()) throw Error(Fault::kInvalidArgument, "images take no key");
  ClassicOptions used = options;
  if (block.format.channels < 3) used.planes = ClassicPlanes::kRgb;
  Bytes out;
  AppendVarint(out, static_cast<int>(used.curve) | static_cast<int>(used.planes) << 1);
  AppendCoderOptions(out, used.coding);
  for (const Bytes& plane : ToPlanes(block, used)) {
    const Bytes coded = EncodeLetters(plane, used.coding).bytes;
    AppendString(out, coded);
  }
  return out;
}

void DecodeClassicBlock(ByteSpan data, PixelView block) {
  ByteReader in(data);
  const ClassicOptions options = ReadClassicOptions(in);
  std::vector<Bytes> planes(block.format.pixel_bytes());
  for (Bytes& plane : planes) {
    plane = DecodeLetters(in.Take(in.Varint()), block.pixel_count(), options.coding);
  }
  if (!in.rest().empty()) ThrowDamaged("there is data after the end");
  FromPlanes(planes, options, block);
}

std::string DescribeClassicBlock(ByteSpan data) {
  ByteReader in(data);
  const ClassicOptions options = ReadClassicOptions(in);
  return DescribeCoderOptions(options.coding) +
         (options.curve == ClassicCurve::kHilbert ? ", hilbert" : ", raster") +
         (options.planes == ClassicPlanes::kYuv ? ", yuv" : ", rgb");
}

}  // namespace splaypix::core
