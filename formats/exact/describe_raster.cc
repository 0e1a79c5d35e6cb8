#include <utility>

#include "formats/exact/describe.h"
#include "formats/exact/pieces/packets.h"
#include "formats/exact/pieces/raw_rows.h"
#include "formats/exact/pieces/text_rows.h"
#include "formats/other_formats/common/metadata.h"

namespace splaypix::core {
namespace {

Piece DescribePixels(ByteSpan stored, const Image& image, const PixelPlace& place) {
  if (place.storage == PixelStorage::kDecimal || place.storage == PixelStorage::kDigits) {
    const bool inverted = place.storage == PixelStorage::kDigits;
    return TextRowsPiece(place.image, inverted, DescribeSpacing(image.view(), inverted, stored));
  }
  Bytes predicted;
  if (place.storage == PixelStorage::kTiffRows) {
    AppendTiffRows(image, place.tiff, predicted);
    return PatchPiece(EditsBetween(predicted, stored), TiffRowsPiece(place.image, place.tiff));
  }
  Piece piece = RawRowsPiece(place.image, image.info.format.channels, place.layout);
  AppendRawRows(image.view(), place.layout, predicted);
  if (place.storage != PixelStorage::kRows) {
    const PacketFormat format{place.storage, place.layout.bits / 8, image.info.width};
    const Bytes rows = std::exchange(predicted, {});
    const Bytes coded = DescribePackets(format, rows, stored);
    WritePackets(format, rows, coded, [&](ByteSpan bytes) { Append(predicted, bytes); });
    piece = PacketsPiece(format.storage, format.pixel_bytes, format.width, coded, piece);
  }
  return PatchPiece(EditsBetween(predicted, stored), std::move(piece));
}

}  // namespace

Piece DescribeRaster(ByteSpan file, std::span<const Image> images,
                     std::span<const PixelPlace> places) {
  std::vector<Piece> pieces;
  size_t done = 0;
  for (const PixelPlace& place : places) {
    pieces.push_back(LiteralPiece(file.subspan(done, place.offset - done)));
    pieces.push_back(
        DescribePixels(file.subspan(place.offset, place.size), images[place.image], place));
    done = place.offset + place.size;
  }
  ByteSpan rest = file.subspan(done);
  const std::vector<Chunk>& chunks = images.back().info.chunks;
  const bool has_tail = !places.empty() && !chunks.empty() && chunks.back().type == kTailChunk &&
                        chunks.back().data.size() <= rest.size();
  if (has_tail) rest = rest.first(rest.size() - chunks.back().data.size());
  if (!rest.empty()) pieces.push_back(LiteralPiece(rest));
  if (has_tail) pieces.push_back(KeptChunksPiece(images.size() - 1, chunks.size() - 1, 1));
  return SequencePiece(pieces);
}

}  // namespace splaypix::core
