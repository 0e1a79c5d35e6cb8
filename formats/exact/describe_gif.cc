#include <algorithm>
#include <array>

#include "formats/exact/describe.h"
#include "formats/exact/pieces/lzw.h"
#include "formats/exact/subjects.h"
#include "formats/other_formats/png/chunks.h"

namespace splaypix::core {
namespace {

// The start of a frame's PLTE chunk, without the chunk's framing.
Piece DescribePalette(const Image& frame, const PixelPlace& place) {
  const std::vector<Chunk>& chunks = frame.info.chunks;
  const auto palette = std::ranges::find(chunks, "PLTE", &Chunk::type);
  constexpr size_t kFramingBefore = 8;
  const size_t after = palette->data.size() - place.palette_bytes + kPngCrcBytes;
  const std::array<Edit, 2> edits = {{{0, kFramingBefore, {}}, {place.palette_bytes, after, {}}}};
  return PatchPiece(edits, KeptChunksPiece(place.image, palette - chunks.begin(), 1));
}

Piece DescribeCodes(ByteSpan stored, const Image& frame, const PixelPlace& place) try {
  const bool interlaced = place.storage == PixelStorage::kInterlacedLzw;
  const Bytes indices = GifOrder(frame.view(), interlaced);
  const Bytes description = DescribeLzw(indices, stored);
  return PatchPiece(EditsBetween(WriteLzw(indices, description), stored),
                    LzwPiece(place.image, interlaced, description));
} catch (const Error&) {
  return LiteralPiece(stored);
}

}  // namespace

Piece DescribeGif(ByteSpan file, std::span<const Image> images,
                  std::span<const PixelPlace> places) {
  Subjects subjects(images);
  std::vector<Piece> pieces;
  size_t done = 0;
  for (const PixelPlace& place : places) {
    const Image& frame = subjects[place.image];
    if (done == 0 && place.palette_bytes == 0) {  // so the frame has the global palette
      constexpr size_t kFlagsAt = 10, kPaletteAt = 13;
      PixelPlace global = place;
      global.palette_bytes = size_t{6} << file[kFlagsAt] % 8;
      pieces = {LiteralPiece(file.first(kPaletteAt)), DescribePalette(frame, global)};
      done = kPaletteAt + global.palette_bytes;
    }
    pieces.push_back(LiteralPiece(file.subspan(done, place.offset - place.palette_bytes - done)));
    if (place.palette_bytes > 0) pieces.push_back(DescribePalette(frame, place));
    pieces.push_back(DescribeCodes(file.subspan(place.offset, place.size), frame, place));
    done = place.offset + place.size;
  }
  pieces.push_back(LiteralPiece(file.subspan(done)));
  return SequencePiece(pieces);
}

}  // namespace splaypix::core
