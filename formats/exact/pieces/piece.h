// The pieces of which an exact record is made: "Pieces" in docs/spec/exact.md.
//
// A piece stands for some bytes. The simple ones take them from the record, from an image's pixels
// or from its chunks, and the others do something to the bytes of the piece inside them. So a PNG's
// image data is chunks, of a patch, of a zlib stream, of filtered rows. Whatever a piece cannot
// foresee, a patch around it puts right.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "codec/base/bytes.h"
#include "formats/container/image.h"
#include "formats/other_formats/common/pixel_place.h"

namespace splaypix::core {

// The numbers are part of the format.
enum class PieceKind : uint8_t {
  kLiteral,
  kSequence,
  kPatch,
  kRawRows,
  kTextRows,
  kPackets,
  kFilteredRows,
  kZlib,
  kPngChunks,
  kKeptChunks,
  kPngStart,
  kPngEnd,
  kLzw,
  kTiffRows,
};

// The flags of a kRawRows piece.
enum RowFlag : uint8_t { kLittleEndian = 1, kBottomUp = 2, kRightToLeft = 4, kHasArea = 8 };

// Those of a kTiffRows piece.
enum TiffRowFlag : uint8_t { kBigEndian = 1, kInverted = 2, kReversedBits = 4 };

// The dialects of a kPackets piece are numbered from this one on.
inline constexpr auto kFirstPacketStorage = static_cast<uint8_t>(PixelStorage::kTgaPackets);

// Keeps some bytes, drops some, and puts others in their place.
struct Edit {
  uint64_t keep = 0, drop = 0;
  ByteSpan insert;
};

// The edits that make `actual` of `predicted`, whose bytes are taken to be in the right places.
std::vector<Edit> EditsBetween(ByteSpan predicted, ByteSpan actual);

// Each of these gives a piece as it is stored.
using Piece = Bytes;

Piece LiteralPiece(ByteSpan bytes);
Piece SequencePiece(std::span<const Piece> pieces);
// Without edits, this is `inner` itself.
Piece PatchPiece(std::span<const Edit> edits, Piece inner);
Piece RawRowsPiece(size_t image, int channels, const RowLayout& layout);
Piece TextRowsPiece(size_t image, bool inverted, ByteSpan spacing);
Piece PacketsPiece(PixelStorage storage, size_t pixel_bytes, size_t width, ByteSpan packets,
                   const Piece& rows);
Piece FilteredRowsPiece(size_t image, bool interlaced, ByteSpan filters);
Piece ZlibPiece(ByteSpan header, ByteSpan corrections, const Piece& plain);
// Cuts `data` into chunks of these sizes. With a sequence number, each starts with the next one.
Piece PngChunksPiece(std::string_view type, std::span<const size_t> sizes,
                     std::optional<uint32_t> first_sequence_number, const Piece& data);
Piece KeptChunksPiece(size_t image, size_t first, size_t count);
Piece PngStartPiece(size_t image);
Piece PngEndPiece();
Piece LzwPiece(size_t image, bool interlaced, ByteSpan description);
Piece TiffRowsPiece(size_t image, const TiffRows& rows);

// The bytes that an untrusted piece stands for. All its pieces together may make `most_bytes`.
Bytes RebuildPiece(ByteSpan piece, std::span<const Image> images, uint64_t most_bytes);

}  // namespace splaypix::core
