#include "tests/files/tiff_fixtures.h"

#include <algorithm>
#include <bit>
#include <map>

namespace splaypix::fixtures {
namespace {

class Builder {
 public:
  explicit Builder(const TiffStyle& style) : style_(style), wide_(style.big ? 8 : 4) {
    file.assign(2, style.big_endian ? 'M' : 'I');
    Put(style.big ? 43 : 42, 2);
    if (style.big) Put(8, 2), Put(0, 2);
    Put(0, wide_);
    core::Append(file, style.after_header);
  }

  // Gives the offset of the directory, and chains it to the one whose link is at `link`, if any.
  uint64_t AddPage(const TiffPage& page, size_t& link) {
    std::vector<TiffTag> tags = AddSamples(page);
    std::vector<uint64_t> listed;
    size_t sub_link = 0;
    for (const TiffPage& sub_image : page.sub_images) {
      if (!page.chains_sub_images) sub_link = 0;
      const uint64_t offset = AddPage(sub_image, sub_link);
      if (listed.empty() || !page.chains_sub_images) listed.push_back(offset);
    }
    if (!listed.empty()) tags.push_back({330, Wide(), listed});
    tags.insert(tags.end(), {{256, 4, {page.width}},
                             {257, 3, {page.height}},
                             {258, 3, std::vector<uint64_t>(page.samples, page.bits)},
                             {259, 3, {1}},
                             {262, 3, {page.photometric}},
                             {277, 3, {page.samples}},
                             {284, 3, {page.planar ? 2U : 1U}},
                             {339, 3, std::vector<uint64_t>(page.samples, page.sample_format)}});
    tags.insert(tags.end(), page.tags.begin(), page.tags.end());
    const uint64_t offset = AddDirectory(tags);
    if (link != 0) PutAt(link, offset, wide_);
    link = file.size() - wide_;
    return offset;
  }

  Bytes file;

 private:
  uint16_t Wide() const { return style_.big ? 16 : 4; }

  void PutAt(size_t at, uint64_t number, size_t size) {
    for (size_t i = 0; i < size; ++i)
      file[at + (style_.big_endian ? size - 1 - i : i)] = number >> 8 * i;
  }
  void Put(uint64_t number, size_t size) {
    file.resize(file.size() + size);
    PutAt(file.size() - size, number, size);
  }

  void AddRow(const TiffPage& page, uint32_t left, uint32_t y, uint32_t plane) {
    const uint32_t across = page.tile > 0 ? page.tile : page.width,
                   count = page.planar ? 1 : page.samples;
    const bool in_words = page.bits == 16 || page.bits == 24 || page.bits == 32 || page.bits == 64;
    size_t used = 0;
    for (uint32_t i = 0; i < across * count; ++i) {
      const uint32_t x = left + i / count;
      const bool inside = x < page.width && (page.tile == 0 || y < page.height);
      const uint64_t sample = inside ? page.Sample(x, y, plane + i % count) : 0;
      if (in_words) Put(sample, page.bits / 8);
      for (uint32_t bit = in_words ? 0 : page.bits; bit-- > 0; ++used) {
        if (used % 8 == 0) file.push_back(0);
        file.back() |= (sample >> bit & 1) << (7 - used % 8);
      }
    }
  }

  std::vector<TiffTag> AddSamples(const TiffPage& page) {
    const bool tiled = page.tile > 0;
    const uint32_t down = tiled ? page.tile : page.rows_per_strip;
    std::vector<uint64_t> offsets, sizes;
    for (uint32_t plane = 0; plane < (page.planar ? page.samples : 1); ++plane) {
      for (uint32_t top = 0; top < page.height; top += down) {
        for (uint32_t left = 0; left < page.width; left += tiled ? page.tile : page.width) {
          offsets.push_back(file.size());
          for (uint32_t y = top; y < top + down && (tiled || y < page.height); ++y)
            AddRow(page, left, y, plane);
          sizes.push_back(file.size() - offsets.back());
        }
      }
    }
    for (uint32_t y = 0; y < page.bare_pages * page.height; ++y)
      AddRow(page, 0, page.height + y, 0);
    if (tiled) return {{322, 3, {down}}, {323, 3, {down}}, {324, Wide(), offsets}, {325, 4, sizes}};
    return {{273, Wide(), offsets}, {278, 3, {down}}, {279, 4, sizes}};
  }

  static size_t NumberBytes(const TiffTag& tag) {
    return tag.type > 18 ? 1 : "0112441124448400888"[tag.type] - '0';
  }

  uint64_t AddDirectory(const std::vector<TiffTag>& given) {
    std::map<uint16_t, TiffTag> tags;
    for (const TiffTag& tag : given) tags[tag.tag] = tag;
    std::map<uint16_t, uint64_t> places;
    for (auto& [number, tag] : tags) {
      if (!tag.directory.empty()) tag.numbers = {AddDirectory(tag.directory)};
      if (tag.numbers.size() * NumberBytes(tag) <= wide_) continue;
      places[number] = Align();
      for (const uint64_t each : tag.numbers) Put(each, NumberBytes(tag));
    }
    const uint64_t offset = Align();
    Put(tags.size(), style_.big ? 8 : 2);
    for (const auto& [number, tag] : tags) {
      Put(number, 2);
      Put(tag.type, 2);
      Put(tag.numbers.size() / (tag.type == 5 || tag.type == 10 ? 2 : 1), wide_);
      const size_t end = file.size() + wide_;
      if (places.contains(number)) Put(places[number], wide_);
      for (size_t i = 0; !places.contains(number) && i < tag.numbers.size(); ++i)
        Put(tag.numbers[i], NumberBytes(tag));
      file.resize(end);
    }
    Put(0, wide_);
    return offset;
  }

  uint64_t Align() {
    file.resize(file.size() + file.size() % 2);
    return file.size();
  }

  const TiffStyle& style_;
  size_t wide_;
};

std::vector<TiffTag> RichTags(uint16_t pointer) {
  const auto real = [](double number) { return std::bit_cast<uint64_t>(number); };
  return {TextTag(270, "a scan"),
          {274, 3, {6}},
          {282, 5, {3000000001, 10000000}},
          {283, 5, {300, 1}},
          TextTag(700, "<x:xmpmeta/>", 7),
          {33922, 12, {0, 0, 0, real(500.5), real(-7), 0}},
          TextTag(34377, "8BIM and so on", 1),
          {34665, pointer, {}, {{33434, 5, {1, 0}}, {40965, pointer, {}, {TextTag(1, "R98")}}}},
          TextTag(34675, "a profile of some kind", 7),
          {34735, 3, {1, 1, 0, 1, 1024, 0, 1, 2}},
          {34853, pointer, {}, {{2, 5, {51, 1, 30, 1, 123456789, 10000000}}}},
          {65000, 10, {0xFFFFFFF1, 7}},
          {65001, 11, {0x7FA00001}},
          {65002, 8, {}},
          {65003, static_cast<uint16_t>(pointer == 4 ? 13 : 18), {}, {{7, 9, {1, 2, 3}}}}};
}

}  // namespace

TiffTag TextTag(uint16_t tag, std::string_view text, uint16_t type) {
  TiffTag result{tag, type};
  for (const uint8_t letter : text) result.numbers.push_back(letter);
  if (type == 2) result.numbers.push_back(0);
  return result;
}

uint64_t TiffPage::Sample(uint32_t x, uint32_t y, uint32_t sample) const {
  uint64_t number = (x + 977 * y + 100003 * uint64_t{sample} + width) * 0x9E3779B97F4A7C15;
  number = (number ^ number >> 29) * 0xBF58476D1CE4E5B9;
  number = smooth ? x / 3 + y + 5 * sample : number ^ number >> 32;
  return number & ~uint64_t{0} >> (64 - bits);
}

Bytes Tiff(const std::vector<TiffPage>& pages, const TiffStyle& style) {
  Builder builder(style);
  size_t link = style.big ? 8 : 4;
  for (const TiffPage& page : pages) builder.AddPage(page, link);
  return builder.file;
}

std::vector<Bytes> TiffAssortment() {
  const TiffPage small{.width = 7, .height = 3};
  TiffTag deep_map{320}, plain_map{320};
  for (uint64_t i = 0; i < 48; ++i) {
    deep_map.numbers.push_back(1361 * i);
    plain_map.numbers.push_back(257 * 5 * i);
  }
  return {
      Tiff({{.samples = 3, .photometric = 2, .tags = RichTags(4)}}),
      Tiff({{.bits = 16, .tile = 16, .tags = RichTags(16)}}, {true, true}),
      Tiff({{.bits = 1, .photometric = 0, .tags = {{266, 3, {2}}}},
            {.bits = 4, .photometric = 3, .tags = {deep_map}},
            {.bits = 4, .photometric = 3, .tags = {plain_map}},
            {.bits = 12, .samples = 3, .photometric = 2, .planar = true}}),
      Tiff({{.bits = 32, .samples = 2, .sample_format = 3, .tags = {{338, 3, {0}}}},
            {.bits = 24, .sample_format = 3},
            {.bits = 11, .sample_format = 2},
            {.samples = 4, .photometric = 5, .planar = true}},
           {true}),
      Tiff({{.sub_images = {{.sub_images = {small}}, small}},
            {.sub_images = {small, small}, .chains_sub_images = true}}),
      Tiff({{.bits = 16,
             .tags = {TextTag(270, "ImageJ=1.54\nimages=3\n"),
                      {50838, 4, {4, 2}},
                      TextTag(50839, "IJIJab", 1)},
             .bare_pages = 2}},
           {true}),
      Tiff({{.tags = {{33628, 4, {4, 8, 5, 12}},
                      {34665, 4, {}, {TextTag(37500, "a maker's note", 7)}}}}},
           {.after_header = Text("far away")}),
  };
}

}  // namespace splaypix::fixtures
