#include <algorithm>
#include <array>

#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/raster/bit_field.h"
#include "formats/other_formats/raster/raster.h"

namespace splaypix::core {
namespace {

using namespace std::string_view_literals;

constexpr size_t kHeaderBytes = 18;
constexpr int kMapped = 1, kColour = 2, kGrey = 3;

struct TgaHeader {
  explicit TgaHeader(ByteSpan bytes)
      : id_bytes(bytes[0]),
        has_map(bytes[1]),
        kind(bytes[2] & ~8),
        runs((bytes[2] & 8) != 0),
        map_start(LittleEndian(bytes.subspan(3, 2))),
        map_size(LittleEndian(bytes.subspan(5, 2))),
        map_bits(bytes[7]),
        width(LittleEndian(bytes.subspan(12, 2))),
        height(LittleEndian(bytes.subspan(14, 2))),
        bits(bytes[16]),
        descriptor(bytes[17]) {}

  int alpha_bits() const { return descriptor & 15; }
  bool right_to_left() const { return (descriptor & 16) != 0; }
  bool top_first() const { return (descriptor & 32) != 0; }

  int id_bytes, has_map, kind;
  bool runs;
  uint32_t map_start, map_size;
  int map_bits;
  uint32_t width, height;
  int bits, descriptor;
};

bool IsColourSize(int bits) { return bits == 15 || bits == 16 || bits == 24 || bits == 32; }

int ColourChannels(int bits, const TgaHeader& header) {
  return bits == 32 || (bits == 16 && header.alpha_bits() == 1) ? 4 : 3;
}

std::array<uint8_t, 4> ColourOf(ByteSpan stored) {
  if (stored.size() > 2) {
    return {stored[2], stored[1], stored[0], stored.size() == 4 ? stored[3] : uint8_t{255}};
  }
  const auto field = [&](uint32_t mask) -> uint8_t {
    return BitField(mask).Of(LittleEndian(stored), 255);
  };
  return {field(0x7C00), field(0x3E0), field(0x1F), field(0x8000)};
}

// A palette's alpha that is 0 throughout is padding.
void ReadPalette(ByteSpan map, const TgaHeader& header, Image& image, ReadContext& context) {
  const size_t entry_bytes = (header.map_bits + 7) / 8;
  const size_t end = std::min<size_t>(256, header.map_start + header.map_size);
  Chunk palette{"PLTE", Bytes(3 * end)}, alpha{"tRNS", Bytes(end)};
  for (size_t i = header.map_start; i < end; ++i) {
    const auto colour = ColourOf(map.subspan((i - header.map_start) * entry_bytes, entry_bytes));
    std::copy_n(colour.begin(), 3, &palette.data[3 * i]);
    alpha.data[i] = colour[3];
  }
  CoverIndices(image.samples, palette);
  context.AddChunk(image.info, std::move(palette));
  if (ColourChannels(header.map_bits, header) == 4 && alpha.data != Bytes(end)) {
    context.AddChunk(image.info, std::move(alpha));
  }
}

void ReadPixels(ByteReader& reader, size_t file_size, const TgaHeader& header, Image& image,
                ReadContext& context) {
  const size_t stored_bytes = (header.bits + 7) / 8, channels = image.info.format.channels;
  // A packet may run on into the next row.
  size_t packet_left = header.runs ? 0 : SIZE_MAX;
  bool repeats = false;
  std::array<uint8_t, 4> pixel{};
  for (uint32_t y = 0; y < header.height; ++y) {
    uint8_t* row = GrowToRow(image, y);
    for (uint32_t x = 0; x < header.width; ++x, --packet_left) {
      const bool new_packet = packet_left == 0;
      if (new_packet) {
        const uint8_t packet = reader.Byte();
        packet_left = (packet & 127) + 1;
        repeats = packet >= 128;
      }
      if (new_packet || !repeats) {
        const ByteSpan stored = reader.Take(stored_bytes);
        pixel = header.kind == kColour ? ColourOf(stored)
                                       : std::array<uint8_t, 4>{stored.front(), stored.back()};
      }
      const size_t column = header.right_to_left() ? header.width - 1 - x : x;
      std::copy_n(pixel.begin(), channels, row + column * channels);
    }
    context.Passed(file_size - reader.rest().size());
  }
}

// Where the header claims no alpha, viewers take the spare channel for alpha all the same, unless
// it is 0 throughout.
void JudgeSpareChannel(const TgaHeader& header, Image& image, ReadContext& context) {
  Bytes& samples = image.samples;
  size_t set = 0, faint = 0;
  for (size_t at = 3; at < samples.size(); at += 4) {
    set += samples[at] != 0 ? 1 : 0;
    faint += samples[at] < 128 ? 1 : 0;
  }
  if (set > 0 && header.alpha_bits() == 0 && faint > samples.size() / 8) {
    context.Warn(
        "the fourth byte of its pixels is read as alpha, though its header does not say so, and "
        "that hides most of the picture");
  }
  if (set > 0) return;
  for (size_t i = 0; i < samples.size() / 4 * 3; ++i) samples[i] = samples[i / 3 * 4 + i % 3];
  samples.resize(samples.size() / 4 * 3);
  image.info.format.channels = 3;
}

RowLayout LayoutOf(const TgaHeader& header) {
  RowLayout layout{.bits = (header.bits + 7U) / 8 * 8,
                   .little_endian = true,
                   .bottom_up = !header.top_first(),
                   .right_to_left = header.right_to_left()};
  if (header.kind != kColour) {
    layout.fields = {{{0, 255}, {8, 255}}};
  } else if (layout.bits == 16) {
    layout.fields = {{{10, 31}, {5, 31}, {0, 31}, {15, 1}}};
  } else {
    layout.fields = {{{16, 255}, {8, 255}, {0, 255}, {24, 255}}};
  }
  return layout;
}

// `tail` is all that follows the pixels. A footer that points to nothing is no loss.
void WarnOfTail(ByteSpan tail, ReadContext& context) {
  constexpr size_t kFooterBytes = 26, kOffsetBytes = 8;
  if (tail.size() >= kFooterBytes && TextOf(tail).ends_with("TRUEVISION-XFILE.\0"sv)) {
    if (!IsPadding(tail.last(kFooterBytes).first(kOffsetBytes))) {
      return context.WarnOfLoss("its TGA extension area (author, gamma) is not kept");
    }
    tail = tail.first(tail.size() - kFooterBytes);
  }
  if (!IsPadding(tail)) context.WarnOfLoss("the bytes after the TGA's pixels are not kept");
}

}  // namespace

bool LooksLikeTga(ByteSpan file) {
  if (file.size() < kHeaderBytes) return false;
  const TgaHeader header(file);
  if (header.width == 0 || header.height == 0 || header.descriptor >= 64 || header.has_map > 1 ||
      (header.has_map == 1 && !IsColourSize(header.map_bits))) {
    return false;
  }
  if (header.kind == kColour) return IsColourSize(header.bits);
  return (header.kind == kGrey || (header.kind == kMapped && header.has_map == 1)) &&
         (header.bits == 8 || header.bits == 16);
}

Image ReadTga(ByteSpan file, ReadContext& context) {
  if (!LooksLikeTga(file)) ThrowDamaged("the TGA's header is damaged");
  ByteReader reader(file);
  const TgaHeader header(reader.Take(kHeaderBytes));
  if (header.kind == kMapped && header.bits != 8) {
    ThrowUnsupportedFile("a TGA with 16-bit palette indices is not supported");
  }
  context.Admit(header.width, header.height);
  Image image;
  ImageInfo& info = image.info;
  info.width = header.width;
  info.height = header.height;
  info.source = SourceFormat::kTga;
  info.indexed = header.kind == kMapped;
  info.format.channels =
      header.kind == kColour ? ColourChannels(header.bits, header) : header.bits / 8;
  context.AddComment(info, TextOf(reader.Take(header.id_bytes)));
  const Bytes map =
      CopyOf(reader.Take(size_t{header.map_size} * header.has_map * ((header.map_bits + 7) / 8)));
  const size_t pixels_at = file.size() - reader.rest().size();
  ReadPixels(reader, file.size(), header, image, context);
  WarnOfTail(reader.rest(), context);
  if (info.indexed) ReadPalette(map, header, image, context);
  if (info.format.channels == 4 && header.alpha_bits() < 8)
    JudgeSpareChannel(header, image, context);
  context.NotePixels({0, pixels_at, file.size() - reader.rest().size() - pixels_at,
                      header.runs ? PixelStorage::kTgaPackets : PixelStorage::kRows,
                      LayoutOf(header)});
  if (!header.top_first()) FlipRows(image);
  return image;
}

}  // namespace splaypix::core
