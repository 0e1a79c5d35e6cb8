// Image files for the tests and as the fuzzers' seeds. None comes from the product's own writers.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "codec/base/bytes.h"
#include "formats/container/image.h"

namespace splaypix::fixtures {

using core::Bytes;
using core::ByteSpan;
using core::Chunk;
using core::Image;

Bytes Text(std::string_view text);
Bytes Join(std::initializer_list<Bytes> parts);
Bytes Little(uint32_t value, int size = 4);

enum class Content { kNoise, kPhoto, kDrawn };
Image MakeImage(uint32_t width, uint32_t height, core::SampleFormat format,
                Content content = Content::kNoise);

// An image of every colour type and bit depth that PNG has, marked as coming from a PNG.
std::vector<Image> EveryPngType(uint32_t width, uint32_t height, Content content = Content::kNoise);

// A chunk with its length and checksum.
Bytes PngChunk(std::string_view type, ByteSpan data);
// The chunks of a PNG file, up to IEND.
std::vector<Chunk> SplitPng(ByteSpan file);
Bytes JoinPng(const std::vector<Chunk>& chunks);
// Written by libpng, with the image's chunks put in as they are.
Bytes Png(const Image& image);
// Of a small RGB image.
Bytes PngWith(const std::vector<Chunk>& chunks);

struct BmpParts {
  int32_t width = 0, height = 0;
  int bits = 24, compression = 0;
  uint32_t header_bytes = 40;
  Bytes extra{};  // from byte 40 of the header on: masks, later fields, the palette
  Bytes pixels{};
};
Bytes Bmp(const BmpParts& parts);

struct TgaParts {
  int type = 2, width = 0, height = 0, bits = 24, descriptor = 32, map_bits = 0;
  Bytes map{}, pixels{};
};
Bytes Tga(const TgaParts& parts);

// Of a palette of red, green, blue and white.
struct GifFrame {
  core::Rect bounds;
  Bytes indices;  // in the order in which they are stored
  int transparent = -1, disposal = 0, delay = 0;
  bool interlaced = false;
};
Bytes Gif(int width, int height, const std::vector<GifFrame>& frames, const Bytes& extensions = {});

struct JpegMarker {
  int code;
  Bytes data;
};
// Four channels make a CMYK file.
Bytes Jpeg(const Image& image, const std::vector<JpegMarker>& markers = {},
           bool progressive = false);

// Small valid files of many kinds, in the format of that name: png, netpbm, bmp, tga, gif or jpeg.
std::vector<Bytes> Assortment(std::string_view format);

}  // namespace splaypix::fixtures
