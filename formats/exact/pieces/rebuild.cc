// From pieces to the bytes that they stand for.
#include <algorithm>
#include <string>

#include "formats/container/sections.h"
#include "formats/exact/deflate/stream_model.h"
#include "formats/exact/pieces/filter_model.h"
#include "formats/exact/pieces/lzw.h"
#include "formats/exact/pieces/packets.h"
#include "formats/exact/pieces/piece.h"
#include "formats/exact/pieces/raw_rows.h"
#include "formats/exact/pieces/text_rows.h"
#include "formats/exact/subjects.h"
#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/png/chunks.h"
#include "formats/other_formats/png/image_data.h"
#include "formats/other_formats/png/png_writer.h"

namespace splaypix::core {
namespace {

constexpr int kDeepestNesting = 16;
// What a piece with a model counts for beside its bytes, as setting the model up takes time.
constexpr uint64_t kModelCharge = 16384;

class Rebuilder {
 public:
  Rebuilder(ByteSpan pieces, std::span<const Image> images, uint64_t most_bytes)
      : in_(pieces), images_(images), most_bytes_(most_bytes), bytes_left_(most_bytes) {}

  Bytes Whole() {
    Bytes bytes = Inner();
    if (!in_.rest().empty()) ThrowDamaged("it has bytes to spare");
    return bytes;
  }

 private:
  Bytes Inner() {
    Bytes bytes;
    AppendPiece(bytes);
    return bytes;
  }

  void AppendPiece(Bytes& out) {
    if (++depth_ > kDeepestNesting) ThrowDamaged("its pieces are nested too deeply");
    AppendKind(static_cast<PieceKind>(in_.Byte()), out);
    --depth_;
  }

  void AppendKind(PieceKind kind, Bytes& out) {
    switch (kind) {
      case PieceKind::kLiteral:
        return SinkTo(out)(String());
      case PieceKind::kSequence:
        for (uint64_t count = in_.Varint(); count > 0; --count) AppendPiece(out);
        return;
      case PieceKind::kPatch:
        return Patch(SinkTo(out));
      case PieceKind::kRawRows:
        return RawRows(out);
      case PieceKind::kTextRows:
        return TextRows(SinkTo(out));
      case PieceKind::kPackets:
        return Packets(SinkTo(out));
      case PieceKind::kFilteredRows:
        return FilteredRows(out);
      case PieceKind::kZlib:
        return Zlib(out);
      case PieceKind::kPngChunks:
        return PngChunks(out);
      case PieceKind::kKeptChunks:
        return KeptChunks(SinkTo(out));
      case PieceKind::kPngStart:
        return WritePngStart(NextPngImage().info, SinkTo(out));
      case PieceKind::kPngEnd:
        return WritePngChunk("IEND", {}, SinkTo(out));
      case PieceKind::kLzw:
        return Lzw(SinkTo(out));
      case PieceKind::kTiffRows:
        return RowsOfTiff(out);
    }
    ThrowNewerVersion("unknown piece " + std::to_string(static_cast<int>(kind)));
  }

  void Patch(const ByteSink& sink) {
    const Bytes inner = Inner();
    ByteReader old(inner);
    for (uint64_t count = in_.Varint(); count > 0; --count) {
      sink(old.Take(in_.Varint()));
      old.Take(in_.Varint());
      sink(String());
    }
    sink(old.rest());
  }

  void RawRows(Bytes& out) {
    const Image& image = NextImage();
    const uint64_t flags = in_.Varint();
    if (flags >= 2 * kHasArea) ThrowNewerVersion("unknown layout of rows");
    RowLayout layout;
    layout.little_endian = (flags & kLittleEndian) != 0;
    layout.bottom_up = (flags & kBottomUp) != 0;
    layout.right_to_left = (flags & kRightToLeft) != 0;
    layout.bits = Number(64);
    layout.alignment = Number(INT32_MAX);
    layout.flip = Number(UINT32_MAX);
    layout.flip |= uint64_t{Number(UINT32_MAX)} << 32;
    for (int i = 0; i < image.info.format.channels; ++i) {
      layout.fields[i] = {Number(63), Number(65535)};
    }
    Rect area{0, 0, image.info.width, image.info.height};
    if ((flags & kHasArea) != 0) layout.area = area = Area(image.info);
    if (layout.bits == 0 || layout.alignment == 0 || area.width == 0 ||
        (layout.little_endian && layout.bits % 8 != 0)) {
      ThrowDamaged("it has an impossible layout of rows");
    }
    Spend(RawRowBytes(layout, area.width), area.height);
    AppendRawRows(image.view(), layout, out);
  }

  void RowsOfTiff(Bytes& out) {
    const Image& image = AnyImage();
    const BandFormat format = BandFormatOf(image.info);
    const uint64_t flags = in_.Varint();
    if (flags >= 2 * kReversedBits) ThrowNewerVersion("unknown layout of rows");
    TiffRows rows;
    rows.big_endian = (flags & kBigEndian) != 0;
    rows.inverted = (flags & kInverted) != 0;
    rows.reversed_bits = (flags & kReversedBits) != 0;
    rows.bits = static_cast<int>(Number(64));
    rows.first_band = Number(format.bands - 1);
    rows.bands = Number(format.bands - rows.first_band);
    rows.area = Area(image.info);
    rows.stored_width = rows.area.width + Number(INT32_MAX);
    const bool narrows = format.type == SampleType::kFloat && format.bits == 32 && rows.bits == 24;
    if ((rows.bits != format.bits && !narrows) || rows.bands == 0 || rows.area.width == 0 ||
        (rows.inverted && format.type != SampleType::kUnsigned)) {
      ThrowDamaged("it has an impossible layout of rows");
    }
    Spend(rows.row_bytes(), rows.area.height);
    AppendTiffRows(image, rows, out);
  }

  void TextRows(const ByteSink& sink) {
    Spend(kModelCharge);
    const Image& image = NextImage();
    const bool inverted = Number(1) == 1;
    WriteTextRows(image.view(), inverted, String(), sink);
  }

  void Packets(const ByteSink& sink) {
    Spend(kModelCharge);
    const uint64_t dialect = in_.Varint();
    if (dialect > 2) ThrowNewerVersion("unknown kind of packets");
    const PacketFormat format{static_cast<PixelStorage>(kFirstPacketStorage + dialect), Number(8),
                              Number(INT32_MAX)};
    if (format.pixel_bytes == 0 || format.width == 0) ThrowDamaged("its packets have no pixels");
    const ByteSpan coded = String();
    WritePackets(format, Inner(), coded, sink);
  }

  void FilteredRows(Bytes& out) {
    Spend(kModelCharge);
    const ConstPixelView pixels = NextPngImage().view();
    const bool interlaced = Number(1) == 1;
    size_t rows = 0;
    for (const PassSize pass : PassSizes(pixels, interlaced)) {
      Spend(1 + pass.row_bytes, pass.rows);
      rows += pass.rows;
    }
    RangeDecoder coder(String());
    Bytes filters(rows);
    CodeFilters(coder, filters);
    AppendFilteredRows(pixels, interlaced, filters, out);
  }

  void Zlib(Bytes& out) {
    Spend(kModelCharge);
    const size_t start = out.size();
    Append(out, in_.Take(2));
    const ByteSpan corrections = String();
    const Bytes plain = Inner();
    deflate::RebuildStream(corrections, plain, start + bytes_left_, out);
    AppendBigEndian(out, Adler32(plain));
    Spend(out.size() - start);
  }

  void PngChunks(Bytes& out) {
    const ByteSink sink = SinkTo(out);
    const std::string_view type = TextOf(in_.Take(4));
    const uint64_t numbering = in_.Varint(uint64_t{1} << 32);
    auto sequence_number = static_cast<uint32_t>(numbering - 1);
    const Bytes inner = Inner();
    ByteReader data(inner);
    const auto write = [&](ByteSpan part) {
      if (numbering == 0) return WritePngChunk(type, part, sink);
      WriteNumberedPngChunk(type, sequence_number++, part, sink);
    };
    for (uint64_t runs = in_.Varint(); runs > 0; --runs) {
      const uint64_t size = in_.Varint();
      for (uint64_t count = in_.Varint(); count > 0; --count) write(data.Take(size));
    }
    write(data.rest());
  }

  void Lzw(const ByteSink& sink) {
    const ConstPixelView pixels = NextImage().view();
    if (pixels.format.pixel_bytes() != 1) ThrowDamaged("it takes an image for a GIF that is none");
    Spend(kModelCharge + pixels.pixel_count());
    const bool interlaced = Number(1) == 1;
    sink(WriteLzw(GifOrder(pixels, interlaced), String()));
  }

  void KeptChunks(const ByteSink& sink) {
    const std::span<const Chunk> chunks = NextImage().info.chunks;
    const size_t first = in_.Varint(chunks.size());
    for (const Chunk& chunk : chunks.subspan(first, in_.Varint(chunks.size() - first))) {
      if (chunk.type == kTailChunk) {
        Spend(1);
        sink(chunk.data);
      } else {
        WritePngChunk(chunk.type, chunk.data, sink);
      }
    }
  }

  uint32_t Number(uint32_t most) { return in_.Varint(most); }
  ByteSpan String() { return in_.Take(in_.Varint()); }
  const Image& AnyImage() { return images_[in_.Varint(images_.count() - 1)]; }

  Rect Area(const ImageInfo& info) {
    const uint32_t x = Number(info.width - 1), y = Number(info.height - 1);
    return {x, y, Number(info.width - x), Number(info.height - y)};
  }

  const Image& NextImage() {
    const Image& image = AnyImage();
    if (!image.info.is_ordinary()) ThrowDamaged("it takes a band image for an ordinary one");
    return image;
  }

  const Image& NextPngImage() {
    const Image& image = NextImage();
    if (!PngHolds(image.info)) ThrowDamaged("it takes an image for a PNG that is none");
    return image;
  }

  void Spend(uint64_t bytes, uint64_t times = 1) {
    if (times > 0 && bytes > bytes_left_ / times) {
      throw Error(Fault::kLimit, "giving the source back takes more than the limit of " +
                                     std::to_string(most_bytes_) + " bytes");
    }
    bytes_left_ -= bytes * times;
  }

  ByteSink SinkTo(Bytes& out) {
    return [this, &out](ByteSpan bytes) {
      Spend(bytes.size());
      Append(out, bytes);
    };
  }

  ByteReader in_;
  Subjects images_;
  uint64_t most_bytes_, bytes_left_;
  int depth_ = 0;
};

}  // namespace

Bytes RebuildPiece(ByteSpan piece, std::span<const Image> images, uint64_t most_bytes) {
  return Rebuilder(piece, images, most_bytes).Whole();
}

}  // namespace splaypix::core
