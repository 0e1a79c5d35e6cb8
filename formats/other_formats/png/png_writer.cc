#include "formats/other_formats/png/png_writer.h"

#include <libdeflate.h>

#include <algorithm>
#include <array>
#include <bit>
#include <string_view>

#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/png/image_data.h"
#include "formats/other_formats/png/png_reader.h"

namespace splaypix::core {
namespace {

void WriteChunks(const ImageInfo& info, bool after_pixels, const ByteSink& sink) {
  for (const Chunk& chunk : info.chunks) {
    if (chunk.after_pixels == after_pixels) WriteKeptChunk(chunk, sink);
  }
}

}  // namespace

bool PngHolds(const ImageInfo& info) {
  if (!info.is_ordinary() || info.width > INT32_MAX || info.height > INT32_MAX) return false;
  const uint32_t maxval = info.format.maxval;
  if (maxval == 1 || maxval == 3 || maxval == 15) return info.format.channels == 1;
  return maxval == 255 || (maxval == 65535 && !info.indexed);
}

void WritePngChunk(std::string_view type, ByteSpan data, const ByteSink& sink) {
  if (data.size() > INT32_MAX) ThrowUnsupportedFile("a chunk is too large for PNG");
  Bytes framing;
  framing.reserve(8);
  AppendBigEndian(framing, data.size());
  Append(framing, BytesOf(type));
  uint32_t crc = libdeflate_crc32(0, &framing[4], 4);
  // A null pointer would start the checksum anew.
  if (!data.empty()) crc = libdeflate_crc32(crc, data.data(), data.size());
  sink(framing);
  sink(data);
  framing.clear();
  AppendBigEndian(framing, crc);
  sink(framing);
}

void WriteNumberedPngChunk(std::string_view type, uint32_t number, ByteSpan data,
                           const ByteSink& sink) {
  Bytes numbered;
  numbered.reserve(4 + data.size());
  AppendBigEndian(numbered, number);
  Append(numbered, data);
  WritePngChunk(type, numbered, sink);
}

void WritePngStart(const ImageInfo& info, const ByteSink& sink) {
  constexpr std::array<uint8_t, 4> kColourTypes = {0, 4, 2, 6};
  Bytes header;
  AppendBigEndian(header, info.width);
  AppendBigEndian(header, info.height);
  header.push_back(std::bit_width(info.format.maxval));
  header.push_back(info.indexed ? 3 : kColourTypes[info.format.channels - 1]);
  AppendBigEndian(header, IsInterlacedPng(info) ? 1 : 0, 3);

  sink(BytesOf(kPngSignature));
  WritePngChunk("IHDR", header, sink);
}

void WriteKeptChunk(const Chunk& chunk, const ByteSink& sink) {
  if (chunk.type != kTailChunk && chunk.type != kTupleTypeChunk) {
    WritePngChunk(chunk.type, chunk.data, sink);
  }
}

void WritePngEnd(const ImageInfo& info, const ByteSink& sink) {
  WritePngChunk("IEND", {}, sink);
  if (const Chunk* tail = FindChunk(info, kTailChunk)) sink(tail->data);
}

void WritePng(const Image& image, PngEffort effort, Workers& workers, const ByteSink& sink,
              const Progress& progress) {
  const ImageInfo& info = image.info;
  if (!PngHolds(info)) ThrowUnsupportedFile("PNG cannot hold an image of this type or size");
  if (image.animation) return WriteAnimatedPng(image, effort, workers, sink, progress);
  WritePngStart(info, sink);
  WriteChunks(info, false, sink);
  const auto write_piece = [&](ByteSpan piece) {
    constexpr size_t kLongest = 1 << 20;
    for (size_t at = 0; at < piece.size(); at += kLongest) {
      WritePngChunk("IDAT", piece.subspan(at, std::min(kLongest, piece.size() - at)), sink);
    }
  };
  WriteImageData(image.view(), info.indexed, IsInterlacedPng(info), effort, workers, write_piece,
                 progress);
  WriteChunks(info, true, sink);
  WritePngEnd(info, sink);
}

}  // namespace splaypix::core
