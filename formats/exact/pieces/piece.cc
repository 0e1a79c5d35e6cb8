#include "formats/exact/pieces/piece.h"

#include <algorithm>
#include <utility>

#include "formats/exact/pieces/filter_model.h"
#include "formats/other_formats/common/text.h"

namespace splaypix::core {
namespace {

void AppendNumbers(Piece& piece, std::initializer_list<uint64_t> numbers) {
  for (const uint64_t number : numbers) AppendVarint(piece, number);
}

Piece Start(PieceKind kind, std::initializer_list<uint64_t> numbers = {}) {
  Piece piece{static_cast<uint8_t>(kind)};
  AppendNumbers(piece, numbers);
  return piece;
}

}  // namespace

std::vector<Edit> EditsBetween(ByteSpan predicted, ByteSpan actual) {
  constexpr size_t kLeastKept = 3;  // what an edit's three numbers cost
  const size_t common = std::min(predicted.size(), actual.size());
  std::vector<Edit> edits;
  size_t done = 0;
  for (;;) {
    const size_t first =
        std::mismatch(actual.begin() + done, actual.begin() + common, predicted.begin() + done)
            .first -
        actual.begin();
    if (first == common) break;
    size_t end = first + 1;
    for (size_t at = end; at < common && at < end + kLeastKept; ++at) {
      if (predicted[at] != actual[at]) end = at + 1;
    }
    edits.push_back({first - done, end - first, actual.subspan(first, end - first)});
    done = end;
  }
  if (predicted.size() != actual.size()) {
    edits.push_back({common - done, predicted.size() - common, actual.subspan(common)});
  }
  return edits;
}

Piece LiteralPiece(ByteSpan bytes) {
  Piece piece = Start(PieceKind::kLiteral);
  AppendString(piece, bytes);
  return piece;
}

Piece SequencePiece(std::span<const Piece> pieces) {
  Piece piece = Start(PieceKind::kSequence, {pieces.size()});
  for (const Piece& each : pieces) Append(piece, each);
  return piece;
}

Piece PatchPiece(std::span<const Edit> edits, Piece inner) {
  if (edits.empty()) return inner;
  Piece piece = Start(PieceKind::kPatch);
  Append(piece, inner);
  AppendVarint(piece, edits.size());
  for (const Edit& edit : edits) {
    AppendNumbers(piece, {edit.keep, edit.drop});
    AppendString(piece, edit.insert);
  }
  return piece;
}

Piece RawRowsPiece(size_t image, int channels, const RowLayout& layout) {
  const unsigned flags = (layout.little_endian ? kLittleEndian : 0) |
                         (layout.bottom_up ? kBottomUp : 0) |
                         (layout.right_to_left ? kRightToLeft : 0) | (layout.area ? kHasArea : 0);
  Piece piece = Start(PieceKind::kRawRows, {image, flags, layout.bits, layout.alignment,
                                            layout.flip & UINT32_MAX, layout.flip >> 32});
  for (int channel = 0; channel < channels; ++channel) {
    AppendNumbers(piece, {layout.fields[channel].shift, layout.fields[channel].maxval});
  }
  if (const auto& area = layout.area) {
    AppendNumbers(piece, {area->x, area->y, area->width, area->height});
  }
  return piece;
}

Piece TextRowsPiece(size_t image, bool inverted, ByteSpan spacing) {
  Piece piece = Start(PieceKind::kTextRows, {image, inverted ? 1U : 0U});
  AppendString(piece, spacing);
  return piece;
}

Piece PacketsPiece(PixelStorage storage, size_t pixel_bytes, size_t width, ByteSpan packets,
                   const Piece& rows) {
  const auto dialect = static_cast<uint64_t>(storage) - uint64_t{kFirstPacketStorage};
  Piece piece = Start(PieceKind::kPackets, {dialect, pixel_bytes, width});
  AppendString(piece, packets);
  Append(piece, rows);
  return piece;
}

Piece FilteredRowsPiece(size_t image, bool interlaced, ByteSpan filters) {
  RangeEncoder coder;
  Bytes copy = CopyOf(filters);
  CodeFilters(coder, copy);
  Piece piece = Start(PieceKind::kFilteredRows, {image, interlaced ? 1U : 0U});
  AppendString(piece, coder.Finish());
  return piece;
}

Piece ZlibPiece(ByteSpan header, ByteSpan corrections, const Piece& plain) {
  Piece piece = Start(PieceKind::kZlib);
  Append(piece, header);
  AppendString(piece, corrections);
  Append(piece, plain);
  return piece;
}

Piece PngChunksPiece(std::string_view type, std::span<const size_t> sizes,
                     std::optional<uint32_t> first_sequence_number, const Piece& data) {
  // The last chunk takes what is left.
  std::vector<std::pair<size_t, size_t>> runs;
  for (const size_t size : sizes.first(sizes.size() - 1)) {
    if (runs.empty() || runs.back().first != size) runs.emplace_back(size, 0);
    ++runs.back().second;
  }
  Piece piece = Start(PieceKind::kPngChunks);
  Append(piece, BytesOf(type));
  AppendVarint(piece, first_sequence_number ? uint64_t{*first_sequence_number} + 1 : 0);
  Append(piece, data);
  AppendVarint(piece, runs.size());
  for (const auto& [size, count] : runs) AppendNumbers(piece, {size, count});
  return piece;
}

Piece KeptChunksPiece(size_t image, size_t first, size_t count) {
  return Start(PieceKind::kKeptChunks, {image, first, count});
}

Piece PngStartPiece(size_t image) { return Start(PieceKind::kPngStart, {image}); }

Piece PngEndPiece() { return Start(PieceKind::kPngEnd); }

Piece LzwPiece(size_t image, bool interlaced, ByteSpan description) {
  Piece piece = Start(PieceKind::kLzw, {image, interlaced ? 1U : 0U});
  AppendString(piece, description);
  return piece;
}

Piece TiffRowsPiece(size_t image, const TiffRows& rows) {
  const unsigned flags = (rows.big_endian ? kBigEndian : 0) | (rows.inverted ? kInverted : 0) |
                         (rows.reversed_bits ? kReversedBits : 0);
  const Rect& area = rows.area;
  return Start(PieceKind::kTiffRows,
               {image, flags, static_cast<uint64_t>(rows.bits), rows.first_band, rows.bands, area.x,
                area.y, area.width, area.height, rows.stored_width - area.width});
}

}  // namespace splaypix::core
