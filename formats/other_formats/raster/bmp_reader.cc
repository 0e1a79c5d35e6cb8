#include <algorithm>
#include <array>
#include <cstdlib>

#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/raster/bit_field.h"
#include "formats/other_formats/raster/bmp_header.h"
#include "formats/other_formats/raster/raster.h"

namespace splaypix::core {
namespace {

using namespace bmp;

constexpr uint32_t kFourthByte = 0xFF000000;

// The uncompressed rows. Some programs leave out the padding of the last.
ByteSpan Rows(ByteSpan file, const Header& header, ReadContext& context) {
  const size_t size = header.stride() * std::abs(header.height());
  Part(file, header.pixels_at, size - header.stride() + (header.width() * header.bits() + 7) / 8);
  const ByteSpan rest = file.subspan(header.pixels_at);
  if (rest.size() < size) context.Warn("it is truncated in the padding after its last pixel");
  return rest.first(std::min(size, rest.size()));
}

void CheckLayout(const Header& header) {
  const uint32_t bits = header.bits(), compression = header.compression();
  if (header.width() < 0 || header.pixels_at < header.end()) {
    ThrowDamaged("the BMP's header is damaged");
  }
  if (compression == kJpeg || compression == kPng || compression > kMasksWithAlpha ||
      (header.os2() && compression > kRle4)) {
    ThrowUnsupportedFile("BMP compression method " + std::to_string(compression) +
                         " is not supported");
  }
  const bool plain = bits == 24 || (std::has_single_bit(bits) && bits <= 32);
  const bool fits = compression == kNone   ? plain
                    : compression == kRle8 ? bits == 8
                    : compression == kRle4 ? bits == 4
                                           : plain && bits >= 16;
  if (!fits) {
    ThrowUnsupportedFile("this kind of BMP, of " + std::to_string(bits) +
                         " bits, is not supported");
  }
}

// Returns where the profile ends, or 0 without one.
size_t ReadColourSpace(ByteSpan file, const Header& header, ImageInfo& info, ReadContext& context) {
  constexpr uint32_t kCalibrated = 0, kEmbedded = 0x4D424544, kLinked = 0x4C494E4B;
  if (header.bytes.size() < 108) return 0;
  const uint32_t space = header.Field(56);
  const bool has_red_primary = header.Field(60) != 0;
  if (space == kEmbedded && header.Field(116) != 0) {
    const size_t at = kFileHeaderBytes + header.Field(112);
    if (at + header.Field(116) > file.size()) {
      context.Warn("its colour profile is truncated, and is left out");
      return file.size();
    }
    context.AddChunk(info, IccChunk(Part(file, at, header.Field(116))));
    return at + header.Field(116);
  }
  if (space == kLinked) {
    context.WarnOfLoss("its link to a colour profile in another file is not kept");
  } else if (space == kCalibrated && has_red_primary) {
    context.WarnOfLoss("its gamma and colour primaries are not kept");
  }
  return 0;
}

Chunk ReadPalette(ByteSpan file, const Header& header) {
  const size_t entry_bytes = header.core() ? 3 : 4, most = size_t{1} << header.bits();
  const size_t stated = header.Field(32) == 0 ? most : header.Field(32);
  const size_t count = std::min({stated, most, (header.pixels_at - header.end()) / entry_bytes});
  if (count == 0) ThrowDamaged("the BMP has no palette");
  const ByteSpan entries = Part(file, header.end(), count * entry_bytes);
  Chunk palette{"PLTE", {}};
  for (size_t at = 0; at < entries.size(); at += entry_bytes) {
    for (const size_t channel : {2, 1, 0}) palette.data.push_back(entries[at + channel]);
  }
  return palette;
}

// Pixels that the runs skip keep index 0. Returns the number of bytes that they take.
size_t ReadRuns(ByteSpan data, int bits, Image& image) {
  ByteReader reader(data);
  const size_t width = image.info.width, height = image.info.height;
  size_t x = 0, y = 0;
  // Some programs let a run spill into the row's padding.
  const auto put = [&](size_t count, const uint8_t* packed, size_t period) {
    uint8_t* row = GrowToRow(image, y);
    for (size_t i = 0; i < count && x + i < width; ++i) {
      row[x + i] = PackedSample(packed, i % period, bits);
    }
    x += count;
  };
  constexpr uint8_t kEndOfRow = 0, kEndOfImage = 1, kMove = 2;
  while (y + 1 < height || (y < height && x < width)) {
    const uint8_t count = reader.Byte(), value = reader.Byte();
    if (count > 0) {
      put(count, &value, 8 / bits);
    } else if (value == kEndOfRow) {
      x = 0, ++y;
    } else if (value == kEndOfImage) {
      break;
    } else if (value == kMove) {
      x += reader.Byte();
      y += reader.Byte();
    } else {
      put(value, reader.Take((size_t{value} * bits + 15) / 16 * 2).data(), value);
    }
  }
  GrowToRow(image, height - 1);
  // The marks that end the last row and the image need not have been read.
  constexpr size_t kMarkBytes = 4;
  return data.size() - reader.rest().size() + kMarkBytes;
}

PixelPlace ReadIndices(ByteSpan file, const Header& header, Image& image, ReadContext& context) {
  ImageInfo& info = image.info;
  const int bits = static_cast<int>(header.bits());
  info.indexed = true;
  info.format = {1, (1U << bits) - 1};
  Chunk palette = ReadPalette(file, header);
  PixelPlace place{.offset = header.pixels_at, .layout = header.Layout()};
  place.layout.fields[0].maxval = info.format.maxval;
  if (header.compression() == kNone) {
    const ByteSpan rows = Rows(file, header, context);
    place.size = rows.size();
    for (uint32_t y = 0; y < info.height; ++y) {
      uint8_t* row = GrowToRow(image, y);
      const uint8_t* packed = &rows[y * header.stride()];
      for (uint32_t x = 0; x < info.width; ++x) row[x] = PackedSample(packed, x, bits);
      context.Passed(header.pixels_at + y * header.stride());
    }
  } else {
    const ByteSpan rest = Part(file, header.pixels_at, file.size() - header.pixels_at);
    place.size = std::min(ReadRuns(rest, bits, image), rest.size());
    place.storage = bits == 8 ? PixelStorage::kBmpPackets8 : PixelStorage::kBmpPackets4;
    place.layout.bits = 8;
    place.layout.alignment = 1;
  }
  CoverIndices(image.samples, palette);
  context.AddChunk(info, std::move(palette));
  return place;
}

std::array<uint32_t, 4> ReadMasks(ByteSpan file, const Header& header) {
  if (header.compression() == kNone) {
    if (header.bits() == 16) return {0x7C00, 0x3E0, 0x1F, 0};
    // Browsers take the fourth byte for alpha only where a newer header's mask says so.
    const bool alpha = header.bits() == 32 && !header.os2() && header.Field(52) == kFourthByte;
    return {0xFF0000, 0xFF00, 0xFF, alpha ? kFourthByte : 0};
  }
  const bool alpha = header.bytes.size() >= 56 || header.compression() == kMasksWithAlpha;
  std::array<uint32_t, 4> masks{};
  for (size_t i = 0; i < (alpha ? 4 : 3); ++i) {
    masks[i] = LittleEndian(Part(file, kFileHeaderBytes + 40 + 4 * i, 4));
    const uint32_t maxval = BitField(masks[i]).maxval();
    if (maxval > 65535 || !std::has_single_bit(maxval + 1)) {
      ThrowUnsupportedFile("the BMP has a channel that is split, or wider than 16 bits");
    }
  }
  return masks;
}

// Does as browsers do, given the bits that are set in any pixel and in all of them.
void JudgeAlpha(uint32_t in_any, uint32_t in_all, std::array<uint32_t, 4>& masks,
                ReadContext& context) {
  const bool fourth_is_unused = ((masks[0] | masks[1] | masks[2] | masks[3]) & kFourthByte) == 0;
  if (fourth_is_unused && (in_any & kFourthByte) != 0 && (in_all & kFourthByte) != kFourthByte) {
    context.Warn(
        "the fourth byte of its pixels may be alpha, but its header does not say so; as in "
        "browsers, the image is read as opaque");
  }
  if (masks[3] != 0 && (in_any & masks[3]) == 0) {
    context.Warn("its alpha is 0 throughout; as in browsers, the image is read as opaque");
    masks[3] = 0;
  }
}

PixelPlace ReadColours(ByteSpan file, const Header& header, Image& image, ReadContext& context) {
  ImageInfo& info = image.info;
  const size_t pixel_bytes = header.bits() / 8, stride = header.stride();
  const ByteSpan rows = Rows(file, header, context);
  const auto pixel_at = [&](size_t x, size_t y) {
    return LittleEndian(rows.subspan(y * stride + x * pixel_bytes, pixel_bytes));
  };
  std::array<uint32_t, 4> masks = ReadMasks(file, header);
  PixelPlace place{.offset = header.pixels_at, .size = rows.size(), .layout = header.Layout()};
  if (masks[3] != 0 || header.bits() == 32) {
    uint32_t in_any = 0, in_all = UINT32_MAX;
    for (uint32_t y = 0; y < info.height; ++y) {
      for (uint32_t x = 0; x < info.width; ++x) in_any |= pixel_at(x, y), in_all &= pixel_at(x, y);
    }
    place.layout.flip = in_all & ~(masks[0] | masks[1] | masks[2] | masks[3]);
    JudgeAlpha(in_any, in_all, masks, context);
  }
  std::array<BitField, 4> fields;
  info.format = {masks[3] != 0 ? 4 : 3, 255};
  for (size_t i = 0; i < fields.size(); ++i) {
    fields[i] = BitField(masks[i]);
    place.layout.fields[i] = {fields[i].shift(), fields[i].maxval()};
    if (fields[i].maxval() > 255) info.format.maxval = 65535;
  }
  for (uint32_t y = 0; y < info.height; ++y) {
    const PixelView row{GrowToRow(image, y), 0, info.width, 1, info.format};
    for (uint32_t x = 0; x < info.width; ++x) {
      const uint32_t pixel = pixel_at(x, y);
      for (int channel = 0; channel < row.format.channels; ++channel) {
        row.SetSample(x, 0, channel, fields[channel].Of(pixel, row.format.maxval));
      }
    }
    context.Passed(header.pixels_at + y * stride);
  }
  return place;
}

}  // namespace

Image ReadBmp(ByteSpan file, ReadContext& context) {
  // The header is kept apart from the file, whose start is given back while the rows are read.
  Header header(file);
  const Bytes header_bytes = CopyOf(header.bytes);
  header.bytes = header_bytes;
  if (header.pixels_at == 0) {
    context.Warn("its header does not say where the pixels start; they are taken to follow it");
    header.pixels_at = header.end() + header.table_bytes();
  }
  CheckLayout(header);
  context.Admit(header.width(), std::abs(header.height()));
  Image image;
  ImageInfo& info = image.info;
  info.width = header.width();
  info.height = std::abs(header.height());
  info.source = SourceFormat::kBmp;
  const size_t profile_end = ReadColourSpace(file, header, info, context);
  if (header.Signed(24) > 0 && header.Signed(28) > 0) {
    context.AddChunk(info, DensityChunk(header.Field(24), header.Field(28)));
  }
  const PixelPlace place =
      (header.bits() <= 8 ? ReadIndices : ReadColours)(file, header, image, context);
  context.NotePixels(place);
  const size_t end = std::clamp(place.offset + place.size, profile_end, file.size());
  if (!IsPadding(file.subspan(end)))
    context.WarnOfLoss("the bytes after the BMP's pixels are not kept");
  if (header.height() > 0) FlipRows(image);
  return image;
}

}  // namespace splaypix::core
