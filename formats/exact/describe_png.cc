#include <algorithm>
#include <array>
#include <utility>

#include "formats/container/deflate.h"
#include "formats/exact/describe.h"
#include "formats/exact/subjects.h"
#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/png/chunks.h"
#include "formats/other_formats/png/image_data.h"

namespace splaypix::core {
namespace {

constexpr size_t kZlibHeaderBytes = 2, kAdlerBytes = 4, kSequenceBytes = 4;

// Throws unless the stream gives at least `rows_size` bytes, and not many times that.
Bytes InflateRows(ByteSpan stream, size_t rows_size) {
  std::optional<Bytes> plain = Inflate(stream, DeflateWrapper::kNone, rows_size);
  if (!plain) plain = Inflate(stream, DeflateWrapper::kNone, 2 * rows_size + 65536);
  if (!plain || plain->size() < rows_size) ThrowDamaged("the stream does not end properly");
  return std::move(*plain);
}

Piece DescribeRows(ByteSpan plain, size_t index, ConstPixelView pixels, bool interlaced) {
  Bytes filters;
  size_t at = 0;
  for (const PassSize pass : PassSizes(pixels, interlaced)) {
    for (size_t row = 0; row < pass.rows; ++row, at += 1 + pass.row_bytes) {
      filters.push_back(plain[at]);
    }
  }
  Piece piece = FilteredRowsPiece(index, interlaced, filters);
  // Only the bits that fill up a row, and what follows the last, can differ from the pixels.
  if (pixels.format.maxval >= 255 && at == plain.size()) return piece;
  Bytes predicted;
  AppendFilteredRows(pixels, interlaced, filters, predicted);
  return PatchPiece(EditsBetween(predicted, plain), std::move(piece));
}

class PngDescriber {
 public:
  PngDescriber(ByteSpan file, const Image& image, deflate::Care care)
      : file_(file), image_(image), subjects_({&image, 1}), care_(care) {}

  Piece Describe() {
    pieces_.push_back(PngStartPiece(0));
    while (const std::optional<PngChunk> chunk = PngChunkAt(file_, at_)) {
      if (chunk->type == "IDAT") {
        AddImageData();
        continue;
      }
      if (chunk->is_cut) break;
      if (image_.animation && chunk->type == "fdAT") {
        AddFrameData();
        continue;
      }
      AddChunk(*chunk);
      at_ += chunk->whole.size();
      if (chunk->type == "IEND") break;
    }
    if (const ByteSpan rest = file_.subspan(at_); IsNextKept(kTailChunk, rest)) {
      ++kept_end_;
    } else if (!rest.empty()) {
      Add(LiteralPiece(rest));
    }
    FlushKept();
    return SequencePiece(pieces_);
  }

 private:
  bool IsNextKept(std::string_view type, ByteSpan data) const {
    const std::vector<Chunk>& kept = image_.info.chunks;
    return kept_end_ < kept.size() && kept[kept_end_].type == type &&
           std::ranges::equal(kept[kept_end_].data, data);
  }

  void FlushKept() {
    if (kept_end_ > kept_begin_) {
      pieces_.push_back(KeptChunksPiece(0, kept_begin_, kept_end_ - kept_begin_));
    }
    kept_begin_ = kept_end_;
  }

  void Add(Piece piece) {
    FlushKept();
    pieces_.push_back(std::move(piece));
  }

  void AddChunk(const PngChunk& chunk) {
    const bool sound = chunk.HasRightChecksum();
    if (image_.animation && chunk.type == "fcTL") {
      frame_ += has_pixels_ ? 1 : 0;
      const std::array<size_t, 1> sizes = {chunk.data.size() - kSequenceBytes};
      return Add(PngChunksPiece(chunk.type, sizes, BigEndian(chunk.data.first(kSequenceBytes)),
                                LiteralPiece(chunk.data.subspan(kSequenceBytes))));
    }
    if (chunk.type == kTailChunk || !IsNextKept(chunk.type, chunk.data)) {
      const bool is_end = chunk.type == "IEND" && chunk.data.empty() && sound;
      Add(is_end ? PngEndPiece() : LiteralPiece(chunk.whole));
    } else if (sound) {
      ++kept_end_;
    } else {
      const Edit checksum{chunk.whole.size() - kPngCrcBytes, kPngCrcBytes,
                          chunk.whole.last(kPngCrcBytes)};
      Add(PatchPiece({&checksum, 1}, KeptChunksPiece(0, kept_end_, 1)));
      kept_begin_ = ++kept_end_;
    }
  }

  // Takes the fdAT chunks that follow one another. Only a part of a stream stays as it is.
  void AddFrameData() {
    Bytes stream;
    std::vector<size_t> sizes;
    std::optional<uint32_t> first;
    while (const std::optional<PngChunk> chunk = PngChunkAt(file_, at_)) {
      if (chunk->type != "fdAT" || chunk->is_cut) break;
      if (!first) first = BigEndian(chunk->data.first(kSequenceBytes));
      Append(stream, chunk->data.subspan(kSequenceBytes));
      sizes.push_back(chunk->data.size() - kSequenceBytes);
      at_ += chunk->whole.size();
    }
    Add(PngChunksPiece("fdAT", sizes, first,
                       DescribeImageData(stream, frame_, subjects_[frame_].view(),
                                         image_.info.source_variant, care_)));
  }

  // Takes every IDAT chunk. Other chunks among them, and a last one that is cut, become edits.
  void AddImageData() {
    has_pixels_ = true;
    FlushKept();
    Bytes stream;
    std::vector<size_t> sizes;
    std::vector<Edit> edits;
    size_t unedited = 0, next = at_, kept_among = kept_end_;
    while (const std::optional<PngChunk> chunk = PngChunkAt(file_, next)) {
      if (chunk->type == "IEND") break;
      if (chunk->type == "IDAT") {
        if (next > at_) {
          edits.push_back({std::exchange(unedited, 0), 0, file_.subspan(at_, next - at_)});
        }
        Append(stream, chunk->data);
        sizes.push_back(chunk->data.size());
        if (chunk->is_cut) {
          edits.push_back({unedited, 4, chunk->whole.first(4)});
          edits.push_back({4 + sizes.back(), kPngCrcBytes, chunk->whole.subspan(8 + sizes.back())});
        }
        unedited += chunk->whole.size();
        at_ = next + chunk->whole.size();
        kept_among = kept_end_;
      } else if (IsNextKept(chunk->type, chunk->data)) {
        ++kept_end_;
      }
      next += chunk->whole.size();
    }
    kept_begin_ = kept_end_ = kept_among;
    const Piece data =
        DescribeImageData(stream, 0, image_.view(), image_.info.source_variant, care_);
    Add(PatchPiece(edits, PngChunksPiece("IDAT", sizes, std::nullopt, data)));
  }

  ByteSpan file_;
  const Image& image_;
  Subjects subjects_;
  deflate::Care care_;
  bool has_pixels_ = false;
  size_t frame_ = 0;  // the number among the subjects of the last fcTL chunk's frame
  size_t at_ = kPngHeaderEnd;
  size_t kept_begin_ = 0, kept_end_ = 0;  // the image's chunks that wait for their piece
  std::vector<Piece> pieces_;
};

}  // namespace

Piece DescribeImageData(ByteSpan stream, size_t index, ConstPixelView pixels, bool interlaced,
                        deflate::Care care) try {
  size_t rows_size = 0;
  for (const PassSize pass : PassSizes(pixels, interlaced)) {
    rows_size += pass.rows * (1 + pass.row_bytes);
  }
  ByteReader in(stream);
  const ByteSpan header = in.Take(kZlibHeaderBytes);
  const Bytes plain = InflateRows(in.rest(), rows_size);
  const deflate::Hints hints{.window_bits = header[0] / 16U + 8, .level_class = header[1] / 64U};
  const deflate::Description description = deflate::DescribeStream(in.rest(), plain, hints, care);
  in.Take(description.stream_size);
  Piece piece =
      ZlibPiece(header, description.corrections, DescribeRows(plain, index, pixels, interlaced));
  const ByteSpan trailer = in.rest();
  if (trailer.size() == kAdlerBytes && BigEndian(trailer) == Adler32(plain)) return piece;
  const Edit edit{stream.size() - trailer.size(), kAdlerBytes, trailer};
  return PatchPiece({&edit, 1}, std::move(piece));
} catch (const Error&) {
  return LiteralPiece(stream);
}

Piece DescribePng(ByteSpan file, const Image& image, deflate::Care care) {
  return PngDescriber(file, image, care).Describe();
}

}  // namespace splaypix::core
