#include "tests/files/fixtures.h"

#include <png.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdio>
#include <cstdlib>
#include <random>

// This needs <cstdio> before it.
#include <jpeglib.h>

#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/text.h"

namespace splaypix::fixtures {

using namespace std::string_view_literals;
using core::Append;

Bytes Text(std::string_view text) { return {text.begin(), text.end()}; }

Bytes Join(std::initializer_list<Bytes> parts) {
  Bytes joined;
  for (const Bytes& part : parts) Append(joined, part);
  return joined;
}

Bytes Little(uint32_t value, int size) {
  Bytes bytes(size);
  for (int i = 0; i < size; ++i) bytes[i] = static_cast<uint8_t>(value >> 8 * i);
  return bytes;
}

Image MakeImage(uint32_t width, uint32_t height, core::SampleFormat format, Content content) {
  Image image;
  image.info.width = width;
  image.info.height = height;
  image.info.format = format;
  image.samples.resize(image.row_bytes() * height);
  std::minstd_rand random(width + height);
  const core::PixelView pixels = image.view();
  for (uint32_t y = 0; y < height; ++y) {
    for (uint32_t x = 0; x < width; ++x) {
      for (int c = 0; c < format.channels; ++c) {
        const uint32_t slope = (x * (c + 2) + y * 3 + c * 40) / 2 % 250 * 256 + random() % 1500;
        const uint32_t pattern = (x % 11 < 3 || y % 7 == x % 5 ? 9 + c : y / 16 % 3) * 5000;
        const uint32_t level = content == Content::kPhoto   ? slope
                               : content == Content::kDrawn ? pattern
                                                            : random() % 65536;
        pixels.SetSample(x, y, c, uint64_t{level} * (format.maxval + 1) / 65536);
      }
    }
  }
  return image;
}

std::vector<Image> EveryPngType(uint32_t width, uint32_t height, Content content) {
  std::vector<Image> images;
  for (const uint32_t maxval : {1, 3, 15, 255, 65535}) {
    for (int channels = 1; channels <= (maxval < 255 ? 1 : 4); ++channels) {
      images.push_back(MakeImage(width, height, {channels, maxval}, content));
    }
    if (maxval > 255) continue;
    images.push_back(MakeImage(width, height, {1, maxval}, content));
    images.back().info.indexed = true;
    images.back().info.chunks = {{"PLTE", MakeImage(maxval + 1, 1, {3, 255}).samples},
                                 {"tRNS", {7}}};
  }
  for (Image& image : images) image.info.source = core::SourceFormat::kPng;
  return images;
}

Bytes PngChunk(std::string_view type, ByteSpan data) {
  Bytes chunk;
  core::AppendBigEndian(chunk, data.size());
  Append(chunk, Join({Text(type), core::CopyOf(data)}));
  core::AppendBigEndian(chunk, crc32(0, &chunk[4], chunk.size() - 4));
  return chunk;
}

std::vector<Chunk> SplitPng(ByteSpan file) {
  core::ByteReader reader(file);
  reader.Take(8);
  std::vector<Chunk> chunks;
  while (chunks.empty() || chunks.back().type != "IEND") {
    const uint32_t size = core::BigEndian(reader.Take(4));
    chunks.push_back({std::string(core::TextOf(reader.Take(4))), core::CopyOf(reader.Take(size))});
    reader.Take(4);
  }
  return chunks;
}

Bytes JoinPng(const std::vector<Chunk>& chunks) {
  Bytes file = Text("\x89PNG\r\n\x1a\n");
  for (const Chunk& chunk : chunks) Append(file, PngChunk(chunk.type, chunk.data));
  return file;
}

Bytes Png(const Image& image) {
  const core::ImageInfo& info = image.info;
  Bytes file;
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop header = png_create_info_struct(png);
  const auto write = [](png_structp self, png_bytep data, size_t size) {
    Append(*static_cast<Bytes*>(png_get_io_ptr(self)), {data, size});
  };
  png_set_write_fn(png, &file, write, [](png_structp) {});
  png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
  constexpr std::array kColourTypes = {0, 4, 2, 6};
  png_set_IHDR(png, header, info.width, info.height,
               static_cast<int>(std::bit_width(info.format.maxval)),
               kColourTypes[info.format.channels - 1], info.source_variant ? 1 : 0, 0, 0);
  png_write_info(png, header);
  png_set_packing(png);
  if (std::endian::native == std::endian::little) png_set_swap(png);
  for (int passes = png_set_interlace_handling(png); passes > 0; --passes) {
    for (uint32_t y = 0; y < info.height; ++y) png_write_row(png, image.view().Row(y));
  }
  png_write_end(png, nullptr);
  png_destroy_write_struct(&png, &header);

  std::vector<Chunk> chunks = SplitPng(file);
  if (info.indexed) chunks[0].data[9] = PNG_COLOR_TYPE_PALETTE;
  const auto late = std::find_if(info.chunks.begin(), info.chunks.end(),
                                 [](const Chunk& chunk) { return chunk.after_pixels; });
  chunks.insert(chunks.begin() + 1, info.chunks.begin(), late);
  chunks.insert(chunks.end() - 1, late, info.chunks.end());
  return JoinPng(chunks);
}

Bytes PngWith(const std::vector<Chunk>& chunks) {
  Image image = MakeImage(9, 7, {3, 255});
  image.info.chunks = chunks;
  return Png(image);
}

Bytes Bmp(const BmpParts& parts) {
  const int size = parts.header_bytes == 12 ? 2 : 4;
  Bytes header = Join({Little(parts.header_bytes), Little(parts.width, size),
                       Little(parts.height, size), Little(1, 2), Little(parts.bits, 2)});
  if (size == 4) header = Join({header, Little(parts.compression), Bytes(20)});
  const uint32_t start = 14 + header.size() + parts.extra.size();
  return Join({Text("BM"), Little(start + parts.pixels.size()), Little(0), Little(start), header,
               parts.extra, parts.pixels});
}

Bytes Tga(const TgaParts& parts) {
  const size_t entries = parts.map.empty() ? 0 : parts.map.size() / ((parts.map_bits + 7) / 8);
  return Join({{0},
               Little(entries > 0 ? 1 : 0, 1),
               Little(parts.type, 3),
               Little(entries, 2),
               Little(parts.map_bits, 1),
               Little(0),
               Little(parts.width, 2),
               Little(parts.height, 2),
               Little(parts.bits, 1),
               Little(parts.descriptor, 1),
               parts.map,
               parts.pixels});
}

Bytes Gif(int width, int height, const std::vector<GifFrame>& frames, const Bytes& extensions) {
  Bytes file = Join({Text("GIF89a"),
                     Little(width, 2),
                     Little(height, 2),
                     {0x81, 0, 0},
                     {255, 0, 0, 0, 255, 0, 0, 0, 255, 255, 255, 255},
                     extensions});
  for (const GifFrame& frame : frames) {
    const auto [x, y, frame_width, frame_height] = frame.bounds;
    Append(file, Join({{0x21, 0xF9, 4},
                       Little(frame.disposal * 4 + (frame.transparent >= 0 ? 1 : 0), 1),
                       Little(frame.delay, 2),
                       Little(frame.transparent, 1),
                       {0, ','},
                       Little(x, 2),
                       Little(y, 2),
                       Little(frame_width, 2),
                       Little(frame_height, 2),
                       Little(frame.interlaced ? 64 : 0, 1),
                       {7}}));
    // With a clear code before each index, every LZW code is one byte.
    for (const uint8_t index : frame.indices) Append(file, Bytes{2, 128, index});
    Append(file, Bytes{1, 129, 0});
  }
  file.push_back(';');
  return file;
}

Bytes Jpeg(const Image& image, const std::vector<JpegMarker>& markers, bool progressive) {
  jpeg_compress_struct jpeg{};
  jpeg_error_mgr errors{};
  jpeg.err = jpeg_std_error(&errors);
  jpeg_create_compress(&jpeg);
  uint8_t* data = nullptr;
  unsigned long size = 0;
  jpeg_mem_dest(&jpeg, &data, &size);
  const int channels = image.info.format.channels;
  jpeg.image_width = image.info.width;
  jpeg.image_height = image.info.height;
  jpeg.input_components = channels;
  jpeg.in_color_space = channels == 1 ? JCS_GRAYSCALE : channels == 3 ? JCS_RGB : JCS_CMYK;
  jpeg_set_defaults(&jpeg);
  jpeg_set_quality(&jpeg, 95, TRUE);
  if (progressive) jpeg_simple_progression(&jpeg);
  jpeg_start_compress(&jpeg, TRUE);
  for (const auto& [code, bytes] : markers)
    jpeg_write_marker(&jpeg, code, bytes.data(), bytes.size());
  for (uint32_t y = 0; y < image.info.height; ++y) {
    auto* row = const_cast<uint8_t*>(image.view().Row(y));
    jpeg_write_scanlines(&jpeg, &row, 1);
  }
  jpeg_finish_compress(&jpeg);
  jpeg_destroy_compress(&jpeg);
  Bytes file(data, data + size);
  std::free(data);
  return file;
}

namespace {

Bytes Noise(uint32_t count) { return MakeImage(count, 1, {1, 255}).samples; }

std::vector<Bytes> PngAssortment() {
  std::vector<Bytes> files;
  for (Image& image : EveryPngType(9, 5)) {
    image.info.source_variant = files.size() % 2 == 0;
    image.info.chunks.push_back({"tEXt", Text("Comment\0kite"sv), files.size() % 3 == 0});
    files.push_back(Png(image));
  }
  return files;
}

std::vector<Bytes> NetpbmAssortment() {
  return {Text("P1 3 2 011\n10 0"),
          Text("P2 # note\n2 1 1000 0 9\n"),
          Text("P3 1 1 7 1 2 3\nP1 1 1 1"),
          Text("\xFF\xFEP\0001\0 \0001\0 \0001\0 \0001\0"sv),
          Join({Text("P4 9 2\n"), Noise(4)}),
          Join({Text("P5 2 2 65535\n"), Noise(8)}),
          Join({Text("P6 2 1 255\n"), Noise(6)}),
          Text("P7\nWIDTH 1\nHEIGHT 1\nDEPTH 4\nMAXVAL 127\nTUPLTYPE CMYK\nENDHDR\nabcd")};
}

std::vector<Bytes> BmpAssortment() {
  const Bytes masks = Join({Little(0x3FF00000), Little(0xFFC00), Little(0x3FF), Little(3U << 30)});
  const Bytes profile =
      Join({Text("DEBM"), Bytes(52), Little(124), Little(8), Little(0), Noise(8)});
  return {Bmp({.width = 3, .height = 2, .pixels = Noise(24)}),
          Bmp({.width = 2, .height = -2, .bits = 16, .pixels = Noise(8)}),
          Bmp({.width = 2, .height = 1, .bits = 32, .pixels = {1, 2, 3, 255, 4, 5, 6, 255}}),
          Bmp({9, 2, 1, 0, 12, Noise(6), Noise(8)}),
          Bmp({4, 2, 8, 1, 40, Noise(16), {1, 1, 0, 2, 1, 0, 2, 2, 0, 0, 0, 4, 1, 2, 3, 0}}),
          Bmp({5, 1, 4, 2, 40, Noise(16), {2, 0x12, 0, 3, 0x12, 0x30}}),
          Bmp({2, 1, 32, 3, 124, Join({masks, profile}), Noise(8)})};
}

std::vector<Bytes> TgaAssortment() {
  return {Tga({.width = 2, .height = 2, .pixels = Noise(12)}),
          Tga({.width = 2, .height = 2, .bits = 16, .descriptor = 17, .pixels = Noise(8)}),
          Tga({.type = 10, .width = 2, .height = 2, .bits = 32, .pixels = {131, 1, 2, 3, 0}}),
          Tga({.type = 11, .width = 3, .height = 1, .bits = 16, .pixels = {129, 1, 2, 0, 3, 4}}),
          Tga({1, 2, 2, 8, 0, 32, Noise(8), {0, 1, 1, 0}})};
}

std::vector<Bytes> GifAssortment() {
  const Bytes extensions = Text("!\xFF\x0BNETSCAPE2.0\3\1\2\0\0!\xFE\4note\0"sv);
  return {Gif(2, 2, {{{0, 0, 2, 2}, {0, 1, 2, 3}, 1}}),
          Gif(2, 5, {{{1, 0, 1, 5}, {0, 1, 2, 3, 0}, -1, 0, 0, true}}),
          Gif(2, 1, {{{0, 0, 2, 1}, {0, 1}}, {{1, 0, 1, 1}, {2}, 0, 2, 7}}, extensions)};
}

std::vector<Bytes> JpegAssortment() {
  const std::vector<JpegMarker> markers = {
      {JPEG_APP0 + 1, Text("Exif\0\0MM\0*"sv)},
      {JPEG_APP0 + 1, Text("http://ns.adobe.com/xap/1.0/\0<x/>"sv)},
      {JPEG_APP0 + 2, Text("ICC_PROFILE\0\1\1profile"sv)},
      {JPEG_COM, Text("note")}};
  return {Jpeg(MakeImage(17, 9, {3, 255}), markers), Jpeg(MakeImage(9, 9, {1, 255}), {}, true)};
}

}  // namespace

std::vector<Bytes> Assortment(std::string_view format) {
  if (format == "png") return PngAssortment();
  if (format == "netpbm") return NetpbmAssortment();
  if (format == "bmp") return BmpAssortment();
  if (format == "tga") return TgaAssortment();
  return format == "gif" ? GifAssortment() : JpegAssortment();
}

}  // namespace splaypix::fixtures
