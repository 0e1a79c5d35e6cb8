// ImageJ (past 4 GB), MetaMorph and tifffile can store a stack under one directory. Its further
// pages follow the first one's samples, and only a tag says how many they are.
#include <charconv>
#include <string>

#include "formats/other_formats/tiff/structure.h"

namespace splaypix::core::tiff {
namespace {

// Takes the digits at the start off the text. 0 where there are none.
uint64_t TakeNumber(std::string_view& text) {
  uint64_t number = 0;
  text.remove_prefix(std::from_chars(text.data(), text.data() + text.size(), number).ptr -
                     text.data());
  return number;
}

std::string_view After(std::string_view text, std::string_view key) {
  const size_t at = text.find(key);
  return at == std::string_view::npos ? "" : text.substr(at + key.size());
}

// With the first. Below 2 where there is no such stack.
uint64_t AnnouncedPages(const StoredPage& page, bool is_alone) {
  const Directory& tags = page.record.tags;
  std::string_view text = tags.Text(kDescription);
  if (text.starts_with('{') && !After(text, R"("truncated": true)").empty()) {
    uint64_t samples = 1;
    for (text = After(text, R"("shape": [)"); !text.empty(); text.remove_prefix(2)) {
      samples *= TakeNumber(text);
      if (!text.starts_with(", ")) break;
    }
    const ImageInfo& info = page.layout.info;
    return samples / info.width / info.height / tags.Number(kSamplesPerPixel, 1);
  }
  if (!is_alone) return 0;
  if (const Entry* planes = tags.Find(kMetaMorphPlanes)) return planes->count();
  text = text.starts_with("ImageJ=") ? After(text, "\nimages=") : "";
  return TakeNumber(text);
}

bool IsOneStretch(const StoredPage& page) {
  uint64_t end = page.segments[0].offset;
  for (size_t i = 0; i < page.segments.size(); ++i) {
    if (page.segments[i].offset != end || page.segments[i].size == 0) return false;
    end += page.layout.SegmentBytes(i);
  }
  return page.layout.compression == kUncompressed && !page.layout.tiled;
}

StoredPage BarePage(const StoredPage& first, uint64_t offset) {
  StoredPage page{{{.bare = true}, first.record.flavour, {}}, 0, first.layout};
  if (first.layout.info.indexed) page.record.tags.Set(*first.record.tags.Find(kColourMap));
  page.layout.segment_height = page.layout.info.height;
  const uint64_t size = page.layout.SegmentBytes(0);
  for (uint64_t i = 0; i < page.layout.segments(); ++i) {
    page.segments.push_back({offset + i * size, size});
  }
  return page;
}

}  // namespace

void AddBarePages(ByteSpan file, ReadContext& context, std::vector<Extent>& reached,
                  std::vector<StoredPage>& pages) {
  std::ranges::sort(reached, {}, &Extent::offset);
  std::vector<StoredPage> all;
  std::vector<Extent> stretches;
  for (size_t i = 0; i < pages.size(); ++i) {
    const bool is_top =
        pages[i].record.link.depth == 0 && !pages[i].record.tags.Has(kSubDirectories);
    const uint64_t count = is_top ? AnnouncedPages(pages[i], pages.size() == 1) : 0;
    const size_t first = all.size();
    all.push_back(std::move(pages[i]));
    if (count < 2 || !IsOneStretch(all[first])) continue;
    const uint64_t size = all[first].layout.bytes(), start = all[first].segments[0].offset + size;
    const auto next = std::ranges::lower_bound(reached, start, {}, &Extent::offset);
    const uint64_t room = (next == reached.end() ? file.size() : next->offset) - start;
    const std::string announced = "announces " + std::to_string(count) + " pages";
    if (room / size < count - 1) {
      if (next == reached.end() && room > 1) ThrowDamaged("the TIFF is truncated: it " + announced);
      // Programs that take a page out of a stack often copy its description.
      context.Warn("a tag " + announced + ", but only the first is there");
      continue;
    }
    if (count + first + (pages.size() - i - 1) > context.limits().max_images) {
      throw Error(Fault::kLimit, "the TIFF " + announced + ", more than the limit of " +
                                     std::to_string(context.limits().max_images));
    }
    if (all[first].layout.info.indexed) {
      context.AdmitMetadata(count * all[first].record.tags.Find(kColourMap)->value.size());
    }
    for (uint64_t k = 0; k + 1 < count; ++k) all.push_back(BarePage(all[first], start + k * size));
    stretches.push_back({start, (count - 1) * size});
  }
  pages = std::move(all);
  reached.insert(reached.end(), stretches.begin(), stretches.end());
}

}  // namespace splaypix::core::tiff
