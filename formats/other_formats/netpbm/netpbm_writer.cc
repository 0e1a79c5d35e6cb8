#include <algorithm>
#include <string_view>

#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/netpbm/netpbm.h"

namespace splaypix::core {
namespace {

// Each line of `text` after `prefix`, so that no text can pass for another part of the header.
// A line that would be longer than `longest` is broken, at a space where there is one.
std::string PrefixLines(std::string_view prefix, std::string_view text, std::string_view breaks,
                        size_t longest) {
  const size_t room = longest - prefix.size();
  std::string lines;
  for (size_t at = 0; at <= text.size();) {
    const size_t end = std::min(text.size(), text.find_first_of(breaks, at));
    std::string_view line = text.substr(at, end - at);
    while (line.size() > room) {
      size_t cut = line.substr(0, room + 1).rfind(' ');
      const bool at_space = cut != 0 && cut != std::string_view::npos;
      if (!at_space) {
        for (cut = room; cut + 3 > room && (line[cut] & 0xC0) == 0x80;) --cut;  // inside UTF-8
      }
      lines.append(prefix).append(line.substr(0, cut)).push_back('\n');
      line.remove_prefix(cut + (at_space ? 1 : 0));
    }
    lines.append(prefix).append(line).push_back('\n');
    at = end + 1;
  }
  return lines;
}

std::string Header(const ImageInfo& info) {
  const bool pam = info.source == SourceFormat::kPam;
  const int raw_kind = info.source == SourceFormat::kPbm ? 4 : info.format.channels == 1 ? 5 : 6;
  const size_t longest = pam ? kLongestPamLine : SIZE_MAX;
  std::string header = "P";
  header.append(std::to_string(pam ? 7 : info.source_variant ? raw_kind - 3 : raw_kind)) += '\n';
  for (const Chunk& chunk : info.chunks) {
    if (const auto comment = CommentOf(chunk))
      header += PrefixLines("#", *comment, "\r\n", longest);
  }
  const std::string width = std::to_string(info.width), height = std::to_string(info.height);
  const std::string maxval = std::to_string(info.format.maxval) + "\n";
  if (!pam) return header + width + " " + height + "\n" + (raw_kind == 4 ? "" : maxval);

  header += "WIDTH " + width + "\nHEIGHT " + height + "\nDEPTH " +
            std::to_string(info.format.channels) + "\nMAXVAL " + maxval;
  const Chunk* unusual = FindChunk(info, kTupleTypeChunk);
  const std::string tuple_type =
      unusual != nullptr ? std::string(TextOf(unusual->data)) : UsualTupleType(info.format);
  if (!tuple_type.empty()) header += PrefixLines("TUPLTYPE ", tuple_type, "\n", longest);
  return header + "ENDHDR\n";
}

void AppendPlainRow(const Image& image, uint32_t y, Bytes& out) {
  constexpr size_t kLongestLine = 70;  // the specification's limit
  const uint32_t flip = image.info.source == SourceFormat::kPbm ? 1 : 0;
  const ConstPixelView pixels = image.view();
  size_t line_start = out.size();
  for (uint32_t x = 0; x < pixels.width; ++x) {
    for (int channel = 0; channel < pixels.format.channels; ++channel) {
      const std::string number = std::to_string(pixels.Sample(x, y, channel) ^ flip);
      if (out.size() - line_start + number.size() > kLongestLine) {
        out.back() = '\n';
        line_start = out.size();
      }
      Append(out, BytesOf(number));
      out.push_back(' ');
    }
  }
  out.back() = '\n';
}

void AppendRawRow(const Image& image, uint32_t y, Bytes& out) {
  const ByteSpan row(image.view().Row(y), image.row_bytes());
  const size_t at = out.size();
  if (image.info.source == SourceFormat::kPbm) {
    out.resize(at + (row.size() + 7) / 8);
    PackSamples(row, 1, 1, &out[at]);
  } else {
    out.resize(at + row.size());
    CopyBigEndian(row.data(), &out[at], row.size(), image.info.format.deep());
  }
}

}  // namespace

bool IsNetpbm(SourceFormat format) {
  return format >= SourceFormat::kPbm && format <= SourceFormat::kPam;
}

bool NetpbmHolds(SourceFormat format, const ImageInfo& info) {
  if (info.indexed) return false;
  if (format == SourceFormat::kPbm) return info.format == SampleFormat{1, 1};
  if (format == SourceFormat::kPgm) return info.format.channels == 1;
  if (format == SourceFormat::kPpm) return info.format.channels == 3;
  return format == SourceFormat::kPam;
}

std::string UsualTupleType(SampleFormat format) {
  std::string type = format.channels > 2  ? "RGB"
                     : format.maxval == 1 ? "BLACKANDWHITE"
                                          : "GRAYSCALE";
  return format.has_alpha() ? type + "_ALPHA" : type;
}

void WriteNetpbm(std::span<const Image> images, const ByteSink& sink) {
  constexpr size_t kPieceBytes = 256 << 10;
  for (const Image& image : images) {
    const ImageInfo& info = image.info;
    if (!NetpbmHolds(info.source, info)) {
      ThrowUnsupportedFile("that Netpbm format cannot hold an image of this type");
    }
    const bool plain = info.source_variant && info.source != SourceFormat::kPam;
    Bytes piece = CopyOf(BytesOf(Header(info)));
    for (uint32_t y = 0; y < info.height; ++y) {
      (plain ? AppendPlainRow : AppendRawRow)(image, y, piece);
      if (piece.size() < kPieceBytes && y + 1 < info.height) continue;
      sink(piece);
      piece.clear();
    }
    if (const Chunk* tail = FindChunk(info, kTailChunk)) sink(tail->data);
  }
}

}  // namespace splaypix::core
