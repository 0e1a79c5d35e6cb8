#include <array>
#include <bit>
#include <cstdio>
#include <optional>
#include <string>

#include "formats/container/png_frames.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "tools/spz/actions.h"
#include "tools/spz/escape.h"
#include "tools/spz/spz_input.h"

namespace splaypix::command {
namespace {

using core::ImageInfo;
using core::SpzReader;
using std::to_string;

struct TextEntry {
  std::string_view keyword;
  std::optional<std::string_view> text;  // absent where it is compressed
};

std::optional<TextEntry> TextEntryOf(const core::Chunk& chunk) {
  if (chunk.type != "tEXt" && chunk.type != "iTXt" && chunk.type != "zTXt") return std::nullopt;
  std::string_view rest = core::TextOf(chunk.data);
  const auto take_field = [&] {
    const std::string_view field = rest.substr(0, rest.find('\0'));
    rest.remove_prefix(std::min(rest.size(), field.size() + 1));
    return field;
  };
  TextEntry entry{take_field(), {}};
  if (chunk.type == "tEXt") entry.text = rest;
  if (chunk.type == "iTXt" && rest.size() >= 2 && rest[0] == '\0') {
    rest.remove_prefix(2);
    take_field(), take_field();  // the language, and the keyword in it
    entry.text = rest;
  }
  return entry;
}

// Such as "CMYK+alpha" or "grey+5 bands".
std::string BandTypes(const core::BandFormat& format) {
  constexpr std::array kModels = {"", "grey", "RGB", "CMYK", "Lab"};
  std::string text = kModels[static_cast<int>(format.model)];
  if (format.alpha) text += "+alpha";
  const uint32_t further = format.bands - format.colours() - (format.alpha ? 1 : 0);
  return further == 0 ? text
                      : text.append(text.empty() ? "" : "+").append(Counted(further, "band"));
}

const char* NumberType(const core::BandFormat& format) {
  constexpr std::array kTypes = {"unsigned", "signed", "float"};
  return kTypes[static_cast<int>(format.type)];
}

std::string PixelType(const ImageInfo& info) {
  if (info.bands) return BandTypes(*info.bands);
  constexpr std::array kTypes = {"grey", "grey+alpha", "RGB", "RGBA"};
  return info.indexed ? "palette" : kTypes[info.format.channels - 1];
}

std::string SampleType(const ImageInfo& info) {
  if (info.bands) return to_string(info.bands->bits) + "-bit " + NumberType(*info.bands);
  const uint32_t maxval = info.format.maxval;
  return std::has_single_bit(maxval + 1) ? Counted(std::bit_width(maxval), "bit")
                                         : "maxval " + to_string(maxval);
}

std::string ThreeDecimals(double number) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.3f", number);
  return text.data();
}

// Nothing for a still.
std::optional<core::Timeline> TimelineOf(const SpzReader& reader, size_t image) {
  if (const core::Timeline* stored = reader.timeline(image)) return *stored;
  const auto in_chunks = core::FramesInChunks(reader.info(image), reader.options().limits);
  return in_chunks ? std::optional<core::Timeline>(*in_chunks) : std::nullopt;
}

std::string BitsPerPixel(const SpzInput& input) {
  double pixels = 0;
  for (size_t i = 0; i < input.reader.image_count(); ++i) {
    const std::optional<core::Timeline> timeline = TimelineOf(input.reader, i);
    pixels += static_cast<double>(input.reader.info(i).width) * input.reader.info(i).height *
              static_cast<double>(timeline ? timeline->frames.size() : 1);
  }
  return ThreeDecimals(8 * static_cast<double>(input.file.bytes().size()) / pixels);
}

std::string Shortened(std::string_view text) {
  constexpr size_t kLongest = 60;
  size_t size = 0;
  while (size < std::min(text.size(), kLongest)) {
    size += std::max<size_t>(1, core::FirstCharacter(text.substr(size)).size);
  }
  return Printable(text.substr(0, size)) + (size < text.size() ? "..." : "");
}

std::string ChunkLines(const ImageInfo& info) {
  std::string lines;
  for (const core::Chunk& chunk : info.chunks) {
    if (core::IsAnimationChunk(chunk)) continue;
    lines += "    " + Printable(chunk.type) + ", " + HumanSize(chunk.data.size());
    if (const auto entry = TextEntryOf(chunk)) {
      lines += ", " + Shortened(entry->keyword);
      if (entry->text) lines += ": " + Shortened(*entry->text);
    }
    lines += '\n';
  }
  return lines;
}

std::string Describe(const std::string& name, const SpzInput& input) {
  const SpzReader& reader = input.reader;
  std::string text =
      Printable(name) + ": " + Counted(input.file.bytes().size(), "byte") + ", " +
      BitsPerPixel(input) + " bits per pixel, " +
      (reader.is_exact() ? "exact: decoding gives the source byte for byte\n" : "not exact\n");
  for (size_t i = 0; i < reader.image_count(); ++i) {
    const ImageInfo& info = reader.info(i);
    const core::Coding& coding = reader.coding(i);
    text +=
        "  " + to_string(info.width) + "x" + to_string(info.height) + " " + PixelType(info) + ", ";
    text += SampleType(info);
    text += coding.near == 0 ? ", lossless" : ", near-lossless within " + to_string(coding.near);
    text += coding.coder == core::BlockCoder::kMain ? ", level " : ", ";
    text += reader.DescribeCoder(i);
    text += ", " + Counted(reader.grid(i).count(), "block");
    if (info.source != core::SourceFormat::kNone) {
      text.append(", from ").append(core::FormatName(info.source));
    }
    text += "\n" + ChunkLines(info);
    if (const std::optional<core::Timeline> timeline = TimelineOf(reader, i)) {
      text += "    an animation of " + Counted(timeline->frames.size(), "frame") + ", " +
              ThreeDecimals(timeline->seconds()) + " s, played " +
              (timeline->plays == 0 ? "for ever" : Counted(timeline->plays, "time")) + "\n";
    }
  }
  return text;
}

// A JSON object or array, built up member by member.
class Json {
 public:
  explicit Json(char opening) : text_(1, opening) {}

  Json& Add(const std::string& value) {
    text_.append(text_.size() > 1 ? ", " : "").append(value);
    return *this;
  }
  Json& Raw(std::string_view key, const std::string& value) {
    return Add(JsonString(key) + ": " + value);
  }
  Json& Text(std::string_view key, std::string_view value) { return Raw(key, JsonString(value)); }
  Json& Number(std::string_view key, uint64_t value) { return Raw(key, to_string(value)); }
  std::string Close() const { return text_ + (text_[0] == '[' ? ']' : '}'); }

 private:
  std::string text_;
};

std::string ChunksAsJson(const ImageInfo& info) {
  Json chunks('[');
  for (const core::Chunk& chunk : info.chunks) {
    Json object('{');
    object.Text("type", chunk.type).Number("bytes", chunk.data.size());
    if (const auto entry = TextEntryOf(chunk)) {
      object.Text("keyword", entry->keyword);
      if (entry->text) object.Text("text", *entry->text);
    }
    chunks.Add(object.Close());
  }
  return chunks.Close();
}

std::string DescribeAsJson(const std::string& name, const SpzInput& input) {
  const SpzReader& reader = input.reader;
  Json images('[');
  for (size_t i = 0; i < reader.image_count(); ++i) {
    const ImageInfo& info = reader.info(i);
    Json image('{');
    image.Number("width", info.width)
        .Number("height", info.height)
        .Text("type", PixelType(info))
        .Number("channels", core::BandFormatOf(info).bands);
    if (info.bands) {
      image.Text("samples", NumberType(*info.bands)).Number("bits", info.bands->bits);
    } else {
      image.Number("maxval", info.format.maxval);
    }
    image.Text("source", core::FormatName(info.source))
        .Text("coder", reader.DescribeCoder(i))
        .Number("near", reader.coding(i).near)
        .Number("blocks", reader.grid(i).count())
        .Raw("chunks", ChunksAsJson(info));
    if (const std::optional<core::Timeline> timeline = TimelineOf(reader, i)) {
      image.Number("frames", timeline->frames.size())
          .Raw("duration", ThreeDecimals(timeline->seconds()))
          .Number("loops", timeline->plays);
    }
    images.Add(image.Close());
  }
  Json file('{');
  file.Text("file", name)
      .Number("bytes", input.file.bytes().size())
      .Raw("bits_per_pixel", BitsPerPixel(input));
  if (reader.is_exact()) file.Raw("exact", "true");
  return file.Raw("images", images.Close()).Close();
}

}  // namespace

int RunInfo(const Options& options) {
  Json files('[');
  const int status = RunBatch(options, [&](Task& task) {
    const SpzInput input(task);
    if (options.json) {
      files.Add(DescribeAsJson(task.job.input, input));
    } else {
      WriteStandardOutput(Describe(task.job.InputName(), input));
    }
    return Outcome{};
  });
  if (options.json) WriteStandardOutput(files.Close() + "\n");
  return status;
}

}  // namespace splaypix::command
