#include "tests/tiff/reference.h"

#include <zlib.h>

#include <algorithm>

#include "tests/reference/basics.h"

namespace splaypix::reference {
namespace {

using Numbers = std::vector<uint64_t>;

std::string Spelled(uint64_t type, const Numbers& numbers) {
  std::string text = std::to_string(type) + ":";
  for (const uint64_t number : numbers) text.append(" ").append(std::to_string(number));
  return text;
}

struct Parser {
  explicit Parser(Data bytes) : file(bytes), big_endian(file[0] == 'M'), big(At(2, 2) == 43) {}

  uint64_t At(uint64_t at, int size) const {
    Require(at + size <= file.size(), "the TIFF is cut short");
    uint64_t number = 0;
    for (int i = 0; i < size; ++i)
      number = number << 8 | file[at + (big_endian ? i : size - 1 - i)];
    return number;
  }

  TiffTags Tags(uint64_t at, Numbers& sub_images, uint64_t& next) const {
    TiffTags tags;
    const uint64_t count = At(at, big ? 8 : 2);
    at += big ? 8 : 2;
    for (uint64_t i = 0; i < count; ++i, at += 4 + 2 * wide) {
      const int tag = At(at, 2), type = At(at + 2, 2), size = "0112441124448400888"[type] - '0';
      Numbers numbers(At(at + 4, wide) * (type == 5 || type == 10 ? 2 : 1));
      const uint64_t field = at + 4 + wide;
      const uint64_t start = std::ssize(numbers) * size <= wide ? field : At(field, wide);
      for (size_t k = 0; k < numbers.size(); ++k) numbers[k] = At(start + k * size, size);
      if (tag == 330) {
        sub_images = numbers;
      } else if (type == 13 || type == 18 || tag == 34665 || tag == 34853 || tag == 40965) {
        for (const auto& [inner, text] : Tags(numbers.at(0))) {
          tags[tag] += std::to_string(inner) + "=(" + text + ")";
        }
      } else if (tag != 273 && tag != 279 && tag != 324 && tag != 325) {
        tags[tag] = Spelled(type, numbers);
      }
    }
    next = At(at, wide);
    return tags;
  }

  TiffTags Tags(uint64_t at) const {
    Numbers sub_images;
    uint64_t next = 0;
    return Tags(at, sub_images, next);
  }

  void Pages(const Numbers& listed, int depth, TiffFile& out, Numbers& offsets) const {
    uint64_t next = 0;
    for (size_t i = 0; i < listed.size() || next != 0;) {
      const uint64_t at = next != 0 ? next : listed[i];
      const bool is_listed = i < listed.size() && at == listed[i], chained = next != 0;
      i += is_listed;
      Numbers sub_images;
      out.pages.push_back(
          {depth, is_listed && depth > 0, chained || depth == 0, Tags(at, sub_images, next)});
      offsets.push_back(at);
      Pages(sub_images, depth + 1, out, offsets);
    }
  }

  uint64_t first() const { return At(wide, wide); }

  Data file;
  bool big_endian, big;
  int wide = big ? 8 : 4;
};

void AddChunk(const core::Chunk& chunk, TiffTags& tags) {
  const Data data = chunk.data;
  const auto fill = [&](int tag, const Numbers& numbers) {
    if (tags.at(tag).ends_with(':')) tags[tag] = Spelled(std::stoi(tags[tag]), numbers);
  };
  if (chunk.type == "iCCP") {
    const Data stream(std::ranges::find(data, 0) + 2, data.end());
    std::vector<uint8_t> profile(1 << 16);
    uLongf size = profile.size();
    Require(uncompress(profile.data(), &size, stream.data(), stream.size()) == Z_OK, "no profile");
    fill(34675, {profile.begin(), profile.begin() + size});
  } else if (chunk.type == "iTXt") {
    fill(700, {data.begin() + 22, data.end()});
  } else if (chunk.type == "PLTE") {
    Numbers map;
    for (size_t c = 0; c < 3; ++c) {
      for (size_t at = c; at < data.size(); at += 3) map.push_back(257 * data[at]);
    }
    fill(320, map);
  } else if (chunk.type == "eXIf") {
    const Parser exif(data);
    tags.merge(exif.Tags(exif.first()));
  }
}

}  // namespace

TiffFile ReadTiff(core::ByteSpan file, std::vector<uint64_t>* offsets) {
  const Parser parser(file);
  TiffFile out{parser.big_endian, parser.big, {}};
  Numbers unwanted;
  parser.Pages({parser.first()}, 0, out, offsets != nullptr ? *offsets : unwanted);
  return out;
}

TiffFile TiffOfChunks(const std::vector<core::Image>& images) {
  TiffFile out;
  for (const core::Image& image : images) {
    const auto record = std::ranges::find(image.info.chunks, "tiFF", &core::Chunk::type);
    Require(record != image.info.chunks.end(), "there is no record");
    Reader in(record->data);
    const uint64_t flags = in.Varint();
    const int depth = in.Varint();
    if (flags & 4) continue;
    for (uint64_t pins = in.Varint(); pins > 0; --pins) in.Varint(), in.Varint();
    for (uint64_t remnants = in.Varint(); remnants > 0; --remnants)
      in.Varint(), in.Take(in.Varint());
    const Parser parser(in.rest());
    out.big_endian = parser.big_endian, out.big = parser.big;
    out.pages.push_back({depth, (flags & 1) != 0, (flags & 2) != 0, parser.Tags(parser.first())});
    for (const core::Chunk& chunk : image.info.chunks) AddChunk(chunk, out.pages.back().tags);
  }
  return out;
}

}  // namespace splaypix::reference
