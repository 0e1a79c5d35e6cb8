#include <algorithm>
#include <array>
#include <optional>
#include <string_view>

#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/netpbm/netpbm.h"

namespace splaypix::core {
namespace {

constexpr std::string_view kWhiteSpace = " \t\n\v\f\r";
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";  // left by text editors

bool IsSpace(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
bool IsDigit(char c) { return c >= '0' && c <= '9'; }

std::string_view TrimLeft(std::string_view text) {
  return text.substr(std::min(text.size(), text.find_first_not_of(kWhiteSpace)));
}

bool StartsWithMagic(std::string_view text) {
  return text.size() >= 2 && text[0] == 'P' && text[1] >= '1' && text[1] <= '7' &&
         (text.size() == 2 || IsSpace(text[2]) || text[2] == '#');
}

std::string_view SkipPreamble(std::string_view text) {
  if (text.starts_with(kByteOrderMark)) text.remove_prefix(kByteOrderMark.size());
  return TrimLeft(text);
}

// Windows PowerShell saves what a program prints as UTF-16. Gives such text as ASCII, with "?" for
// other characters, and nothing for any other file.
std::string NarrowUtf16(ByteSpan file) {
  const bool little = TextOf(file).starts_with("\xFF\xFE");
  std::string text;
  if (!little && !TextOf(file).starts_with("\xFE\xFF")) return text;
  for (size_t at = 2; at + 2 <= file.size(); at += 2) {
    const uint32_t unit = (little ? LittleEndian : BigEndian)(file.subspan(at, 2));
    text += unit < 128 ? static_cast<char>(unit) : '?';
  }
  return text;
}

PixelPlace PlaceOf(const ImageInfo& info, size_t index, size_t begin, size_t end) {
  PixelPlace place{index, begin, end - begin, PixelStorage::kRows, {}};
  const bool bits = info.source == SourceFormat::kPbm;
  if (info.source_variant) place.storage = bits ? PixelStorage::kDigits : PixelStorage::kDecimal;
  const uint32_t sample_bits = bits ? 1 : 8 * info.format.sample_bytes();
  RowLayout& layout = place.layout;
  layout.bits = sample_bits * info.format.channels;
  layout.flip = bits ? 1 : 0;
  for (int i = 0; i < info.format.channels; ++i) {
    layout.fields[i] = {layout.bits - (i + 1) * sample_bits, info.format.maxval};
  }
  return place;
}

class Parser {
 public:
  // `is_the_file` is false for text that was narrowed from it.
  Parser(ByteSpan text, bool is_the_file, ReadContext& context)
      : file_size_(text.size()),
        rest_(TextOf(text)),
        is_the_file_(is_the_file),
        context_(context) {}

  std::vector<Image> ReadAll() {
    if (!StartsWithMagic(SkipPreamble(rest_))) ThrowDamaged("the Netpbm header is missing");
    std::vector<Image> images;
    while (StartsWithMagic(SkipPreamble(rest_))) {
      rest_ = SkipPreamble(rest_);
      images.push_back(ReadImage(images.size()));
    }
    if (rest_.empty()) return images;
    if (ends_in_crlf_ && rest_.size() == 1) {
      context_.Warn(
          "its header ends in CR LF and one byte is left over; as Netpbm specifies, the LF is "
          "read as the first sample");
    } else if (!TrimLeft(rest_).empty()) {
      context_.Warn(std::to_string(rest_.size()) +
                    " bytes follow the last image; check that its header gives the right size");
    }
    context_.AdmitMetadata(sizeof(Chunk) + rest_.size());
    images.back().info.chunks.push_back({kTailChunk, CopyOf(BytesOf(rest_)), true});
    return images;
  }

 private:
  Image ReadImage(size_t index) {
    const int kind = rest_[1] - '0';
    rest_.remove_prefix(2);
    comments_.clear();
    longest_comment_ = 0;
    Image image;
    if (kind == 7) {
      ReadPamHeader(image.info);
    } else {
      ReadPnmHeader(kind, image.info);
    }
    const size_t raster_at = file_size_ - rest_.size();
    if (image.info.source_variant) {
      ReadPlainRaster(image);
    } else {
      ReadRawRaster(image);
    }
    if (is_the_file_) {
      context_.NotePixels(PlaceOf(image.info, index, raster_at, file_size_ - rest_.size()));
    }
    if (image.info.source_variant) SkipSpaceAndComments();
    if (!comments_.empty()) {
      comments_.pop_back();
      image.info.chunks.push_back(CommentChunk(comments_));
    }
    return image;
  }

  void ReadPnmHeader(int kind, ImageInfo& info) {
    constexpr std::array kSources = {SourceFormat::kPbm, SourceFormat::kPgm, SourceFormat::kPpm};
    info.source = kSources[(kind - 1) % 3];
    info.source_variant = kind <= 3;
    const uint64_t width = Number("width"), height = Number("height");
    const uint64_t maxval = info.source == SourceFormat::kPbm ? 1 : Number("maxval");
    SetShape(width, height, info.source == SourceFormat::kPpm ? 3 : 1, maxval, info);
    if (info.source_variant) return;
    // Exactly one white-space character ends the header: the next may be a sample.
    if (rest_.starts_with('#')) TakeComment();
    ends_in_crlf_ = rest_.starts_with("\r\n");
    if (!rest_.empty()) rest_.remove_prefix(1);
  }

  void ReadPamHeader(ImageInfo& info) {
    constexpr std::array<std::string_view, 4> kFields = {"WIDTH", "HEIGHT", "DEPTH", "MAXVAL"};
    std::array<std::optional<uint64_t>, 4> values;
    std::string tuple_type;
    for (;;) {
      SkipSpaceAndComments();
      if (rest_.empty()) ThrowDamaged("the PAM is truncated: its header has no ENDHDR");
      const std::string_view word = TakeUntil(kWhiteSpace);
      if (word == "ENDHDR") break;
      if (word == "TUPLTYPE") {
        const std::string_view line = TrimLeft(TakeUntil("\n"));
        context_.AdmitMetadata(line.size() + 1);
        if (!tuple_type.empty() && !line.empty()) tuple_type += ' ';
        tuple_type += line.substr(0, line.find_last_not_of(kWhiteSpace) + 1);
        continue;
      }
      const size_t field = std::find(kFields.begin(), kFields.end(), word) - kFields.begin();
      if (field == kFields.size()) ThrowDamaged("the PAM header has an unknown line" + Quote(word));
      values[field] = Number(kFields[field].data());
    }
    TakeUntil("\n");
    if (!rest_.empty()) rest_.remove_prefix(1);
    for (size_t i = 0; i < kFields.size(); ++i) {
      if (!values[i]) ThrowDamaged("the PAM header has no " + std::string(kFields[i]));
    }
    if (std::max(longest_comment_ + 1, tuple_type.size() + sizeof("TUPLTYPE")) > kLongestPamLine) {
      context_.WarnOfLoss("a line of its header is too long for Netpbm, and will come back broken");
    }
    info.source = SourceFormat::kPam;
    SetShape(*values[0], *values[1], *values[2], *values[3], info);
    if (tuple_type != UsualTupleType(info.format)) {
      info.chunks.push_back({kTupleTypeChunk, CopyOf(BytesOf(tuple_type))});
    }
  }

  void SetShape(uint64_t width, uint64_t height, uint64_t depth, uint64_t maxval, ImageInfo& info) {
    if (maxval == 0 || maxval > 65535) {
      ThrowDamaged("the maxval is " + std::to_string(maxval) + ", not between 1 and 65535");
    }
    if (depth == 0 || depth > 4) {
      ThrowUnsupportedFile("the PAM has " + std::to_string(depth) +
                           " channels; only 1 to 4 are supported");
    }
    context_.Admit(width, height);
    info.width = width;
    info.height = height;
    info.format = {static_cast<int>(depth), static_cast<uint32_t>(maxval)};
  }

  void ReadRawRaster(Image& image) {
    const ImageInfo& info = image.info;
    const bool bits = info.source == SourceFormat::kPbm;
    const size_t stride = bits ? (info.width + 7) / 8 : image.row_bytes();
    NeedBytes(stride * info.height);
    for (uint32_t y = 0; y < info.height; ++y) {
      const uint8_t* from = BytesOf(rest_).data();
      uint8_t* to = GrowToRow(image, y);
      if (bits) {
        for (uint32_t x = 0; x < info.width; ++x) to[x] = PackedSample(from, x, 1) ^ 1;
      } else {
        CopyBigEndian(from, to, stride, info.format.deep());
        CheckSample(Largest({from, stride}, info.format), y, info);
      }
      rest_.remove_prefix(stride);
      context_.Passed(file_size_ - rest_.size());
    }
  }

  // At least the largest sample in the row.
  static uint32_t Largest(ByteSpan row, SampleFormat format) {
    if (format.maxval == 255 || format.maxval == 65535) return format.maxval;
    uint16_t largest = 0;
    if (format.deep()) {
      for (size_t i = 0; i < row.size(); i += 2) {
        largest = std::max<uint16_t>(largest, row[i] << 8 | row[i + 1]);
      }
    } else {
      for (const uint8_t sample : row) largest = std::max<uint16_t>(largest, sample);
    }
    return largest;
  }

  void ReadPlainRaster(Image& image) {
    const ImageInfo& info = image.info;
    NeedBytes(size_t{info.width} * info.height * info.format.channels);
    for (uint32_t y = 0; y < info.height; ++y) {
      const PixelView row{GrowToRow(image, y), 0, info.width, 1, info.format};
      for (uint32_t x = 0; x < info.width; ++x) {
        for (int channel = 0; channel < info.format.channels; ++channel) {
          const uint64_t sample = info.source == SourceFormat::kPbm ? Bit() ^ 1 : Number("sample");
          CheckSample(sample, y, info);
          row.SetSample(x, 0, channel, sample);
        }
      }
      context_.Passed(file_size_ - rest_.size());
    }
  }

  static void CheckSample(uint64_t sample, uint32_t y, const ImageInfo& info) {
    if (sample <= info.format.maxval) return;
    ThrowDamaged("row " + std::to_string(y + 1) + " has a sample of " + std::to_string(sample) +
                 ", above the maxval of " + std::to_string(info.format.maxval));
  }

  void NeedBytes(size_t count) const {
    if (count <= rest_.size()) return;
    ThrowDamaged("the file is truncated: the pixels need " + std::to_string(count) +
                 " bytes, and there are " + std::to_string(rest_.size()));
  }

  uint64_t Bit() {
    SkipSpaceAndComments();
    if (!rest_.starts_with('0') && !rest_.starts_with('1')) ThrowExpected("sample");
    const uint64_t bit = rest_[0] - '0';
    rest_.remove_prefix(1);
    return bit;
  }

  uint64_t Number(const char* what) {
    SkipSpaceAndComments();
    constexpr uint64_t kLargest = uint64_t{1} << 59;
    uint64_t value = 0;
    size_t size = 0;
    for (; size < rest_.size() && IsDigit(rest_[size]) && value < kLargest; ++size) {
      value = value * 10 + (rest_[size] - '0');
    }
    if (size == 0 || (size < rest_.size() && !IsSpace(rest_[size]) && rest_[size] != '#')) {
      ThrowExpected(what);
    }
    rest_.remove_prefix(size);
    return value;
  }

  [[noreturn]] void ThrowExpected(const std::string& what) {
    if (rest_.empty()) ThrowDamaged("the file is truncated: a " + what + " is missing");
    const std::string offset = std::to_string(file_size_ - rest_.size());
    ThrowDamaged("byte " + offset + " does not start a valid " + what +
                 Quote(TakeUntil(kWhiteSpace)));
  }

  static std::string Quote(std::string_view word) {
    return ": \"" + std::string(word.substr(0, std::min<size_t>(24, word.find('\0')))) + "\"";
  }

  void SkipSpaceAndComments() {
    while (!rest_.empty()) {
      if (IsSpace(rest_[0])) {
        rest_.remove_prefix(1);
      } else if (rest_[0] == '#') {
        TakeComment();
      } else {
        break;
      }
    }
  }

  // Leaves the end of the line unread.
  void TakeComment() {
    const std::string_view comment = TakeUntil("\r\n").substr(1);
    context_.AdmitMetadata(comment.size() + 1);
    longest_comment_ = std::max(longest_comment_, comment.size());
    comments_.append(comment).push_back('\n');
  }

  std::string_view TakeUntil(std::string_view stops) {
    const std::string_view taken = rest_.substr(0, rest_.find_first_of(stops));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  size_t file_size_;
  std::string_view rest_;
  bool is_the_file_;
  ReadContext& context_;
  std::string comments_;  // of the current image, each ended by a line feed
  size_t longest_comment_ = 0;
  bool ends_in_crlf_ = false;
};

}  // namespace

bool LooksLikeNetpbm(ByteSpan file) {
  const std::string narrow = NarrowUtf16(file.first(std::min<size_t>(file.size(), 8)));
  if (!narrow.empty()) return StartsWithMagic(narrow) && narrow[1] <= '3';
  return StartsWithMagic(SkipPreamble(TextOf(file)));
}

std::vector<Image> ReadNetpbm(ByteSpan file, ReadContext& context) {
  const std::string narrow = NarrowUtf16(file);
  if (narrow.empty()) return Parser(file, true, context).ReadAll();
  context.WarnOfLoss("it is UTF-16 text, and will come back as ASCII");
  return Parser(BytesOf(narrow), false, context).ReadAll();
}

}  // namespace splaypix::core
