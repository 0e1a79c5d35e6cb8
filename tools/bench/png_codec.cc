// libpng with its default settings. Rows are packed beforehand, so it runs no transform.
#include <png.h>

#include <bit>
#include <cstring>
#include <stdexcept>

#include "formats/container/metadata.h"
#include "tools/bench/codec.h"

namespace splaypix::bench {
namespace {

int BitDepth(core::SampleFormat format) {
  const auto bits = static_cast<unsigned>(std::bit_width(format.maxval));
  return static_cast<int>(std::bit_ceil(format.channels == 1 ? bits : std::max(bits, 8U)));
}

int ColourType(const core::ImageInfo& info) {
  if (info.indexed) return PNG_COLOR_TYPE_PALETTE;
  return (info.format.channels >= 3 ? PNG_COLOR_MASK_COLOR : 0) |
         (info.format.has_alpha() ? PNG_COLOR_MASK_ALPHA : 0);
}

void SetPalette(png_structp png, png_infop header, const core::ImageInfo& info) {
  std::vector<png_color> colours;
  Bytes alphas;
  for (const core::Rgba colour : core::Palette(info)) {
    colours.push_back({colour.r, colour.g, colour.b});
    alphas.push_back(colour.a);
  }
  while (!alphas.empty() && alphas.back() == 255) alphas.pop_back();
  png_set_PLTE(png, header, colours.data(), static_cast<int>(colours.size()));
  if (alphas.empty()) return;
  png_set_tRNS(png, header, alphas.data(), static_cast<int>(alphas.size()), nullptr);
}

// The run ends here, so what libpng holds need not be freed.
[[noreturn]] void OnError(png_structp, const char* message) { throw std::runtime_error(message); }

void OnWrite(png_structp png, png_bytep data, size_t size) {
  core::Append(*static_cast<Bytes*>(png_get_io_ptr(png)), {data, size});
}

void OnRead(png_structp png, png_bytep data, size_t size) {
  std::memcpy(data, static_cast<core::ByteReader*>(png_get_io_ptr(png))->Take(size).data(), size);
}

class PngCodec : public Codec {
 public:
  std::string Library() const override {
    return std::string("libpng ") + png_get_libpng_ver(nullptr);
  }

  std::optional<Image> Prepare(const Image& image) const override {
    const int depth = BitDepth(image.info.format), channels = image.info.format.channels;
    Image packed{image.info, {}};
    for (uint32_t y = 0; y < image.info.height; ++y) {
      uint32_t bits = 0;
      int count = 0;
      for (size_t sample = 0; sample < size_t{image.info.width} * channels; ++sample) {
        const auto channel = static_cast<int>(sample % channels);
        bits = bits << depth | image.view().Sample(sample / channels, y, channel);
        for (count += depth; count >= 8; count -= 8) packed.samples.push_back(bits >> (count - 8));
      }
      if (count > 0) packed.samples.push_back(bits << (8 - count));
    }
    return packed;
  }

  Bytes Encode(const Image& image) override {
    const core::ImageInfo& info = image.info;
    Bytes out;
    out.reserve(image.samples.size());
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, OnError, nullptr);
    png_infop header = png_create_info_struct(png);
    png_set_write_fn(png, &out, OnWrite, [](png_structp) {});
    png_set_IHDR(png, header, info.width, info.height, BitDepth(info.format), ColourType(info),
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (info.indexed) SetPalette(png, header, info);
    png_write_info(png, header);
    const size_t stride = image.samples.size() / info.height;
    for (size_t y = 0; y < info.height; ++y) png_write_row(png, &image.samples[y * stride]);
    png_write_end(png, nullptr);
    png_destroy_write_struct(&png, &header);
    return out;
  }

  ByteSpan Decode(ByteSpan coded, const core::ImageInfo& info, Bytes& buffer) override {
    core::ByteReader in(coded);
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, nullptr, OnError, nullptr);
    png_infop header = png_create_info_struct(png);
    png_set_read_fn(png, &in, OnRead);
    png_read_info(png, header);
    const size_t stride = buffer.size() / info.height;
    for (size_t y = 0; y < info.height; ++y) {
      buffer[(y + 1) * stride - 1] = 0;  // libpng keeps the bits after a row's last sample.
      png_read_row(png, &buffer[y * stride], nullptr);
    }
    png_read_end(png, nullptr);
    png_destroy_read_struct(&png, &header, nullptr);
    return buffer;
  }
};

}  // namespace

std::unique_ptr<Codec> MakePng() { return std::make_unique<PngCodec>(); }

}  // namespace splaypix::bench
