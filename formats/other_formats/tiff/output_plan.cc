#include "formats/other_formats/tiff/output_plan.h"

#include <utility>

#include "formats/container/budget.h"
#include "formats/container/stack.h"

namespace splaypix::core::tiff {
namespace {

constexpr uint64_t kClassicBytes = UINT32_MAX;

// Whether an image can follow the samples of a page without a directory of its own.
bool CanFollow(const OutputPage& page, const ImageInfo& info) {
  return page.link.depth == 0 && page.layout.compression == kUncompressed && !page.layout.tiled &&
         AreLikePages(page.layout.info, info);
}

void AddPages(const TiffPages& pages, const Limits& limits, OutputPlan& plan) {
  Budget budget(limits);
  std::vector<std::string> left_out;
  for (size_t i = 0; i < pages.count; ++i) {
    const ImageInfo info = pages.info(i);
    TagRecord record = ReadRecord(info, limits).value_or(TagRecord());
    if (record.link.bare && i > 0 && !pages.is_selection && !pages.region &&
        CanFollow(plan.pages.back(), info)) {
      plan.pages.push_back({{.bare = true}, {}, plan.pages.back().layout});
      continue;
    }
    record.link.bare = false;
    Layout layout = FitTags(info, pages, record, left_out);
    AddFromChunks(info, limits, record, left_out);
    record.tags.ForEach(
        [&](Entry& entry) { budget.SpendMetadata(sizeof entry + entry.value.size()); });
    if (i == 0) plan.flavour = record.flavour;
    layout.big_endian = plan.flavour.big_endian;
    for (Remnant& remnant : record.remnants) plan.pinned.push_back(std::move(remnant));
    plan.pages.push_back({record.link, std::move(record.tags), std::move(layout)});
  }
  if (left_out.empty()) return;
  std::string list;
  for (const std::string& name : left_out) list += (list.empty() ? "" : ", ") + name;
  plan.warnings.push_back("the TIFF has no place for this metadata: " + list);
}

// Sees that every page can be reached, even where others were lost or left out.
void LinkPages(std::vector<OutputPage>& pages) {
  std::vector<size_t> last;  // of each depth, on the way to the page before
  for (size_t i = 0; i < pages.size(); ++i) {
    Link& link = pages[i].link;
    if (link.bare) continue;
    link.depth = std::min<uint64_t>(link.depth, i > 0 && pages[i - 1].link.bare ? 0 : last.size());
    const bool chained = link.depth < last.size() && (link.chained || link.depth == 0);
    if (chained) pages[last[link.depth]].next = i;
    if (link.depth > 0 && (link.listed || !chained)) {
      pages[last[link.depth - 1]].sub_images.push_back(i);
    }
    last.resize(link.depth);
    last.push_back(i);
  }
}

void AddPlaceTags(OutputPage& page, Flavour flavour) {
  const auto add = [&](Tag tag, size_t count) {
    if (count == 0) return;
    if (!page.tags.Has(tag)) page.tags.Set({tag, kLong});
    SetPlaces(page.tags, tag, flavour, std::vector<uint64_t>(count));
  };
  add(page.layout.tiled ? kTileOffsets : kStripOffsets, page.layout.segments());
  add(page.layout.tiled ? kTileByteCounts : kStripByteCounts, page.layout.segments());
  add(kSubDirectories, page.sub_images.size());
  std::ranges::stable_sort(page.tags.entries, {}, &Entry::tag);
}

void DropPins(OutputPlan& plan) {
  for (OutputPage& page : plan.pages) page.tags.ForEach([](Entry& entry) { entry.pinned = false; });
  plan.pinned.clear();
  plan.warnings.emplace_back("the tags that point into the file no longer lead to their data");
}

// Drops them if one is so far out that a file of otherwise `bytes` would be mostly zeros. Gives a
// bound on what they add to the file.
uint64_t CollectPins(OutputPlan& plan, uint64_t bytes) {
  constexpr uint64_t kLeeway = 1 << 20;
  for (OutputPage& page : plan.pages) {
    page.tags.ForEach([&](const Entry& entry) {
      if (entry.pinned) plan.pinned.push_back({entry.offset, entry.Stored(plan.flavour)});
    });
  }
  std::ranges::stable_sort(plan.pinned, {}, &Remnant::offset);
  uint64_t end = 0, size = 0;
  for (const Remnant& pin : plan.pinned) {
    end = std::max(end, pin.offset + pin.bytes.size());
    size += pin.bytes.size() + 1;
  }
  if (end > 2 * (bytes + size) + kLeeway) DropPins(plan);
  return plan.pinned.empty() ? 0 : end + size;
}

}  // namespace

void SetPlaces(Directory& tags, Tag tag, Flavour flavour, const std::vector<uint64_t>& numbers) {
  const bool of_directories = tag == kSubDirectories;
  const Type type =
      flavour.big ? (of_directories ? kIfd8 : kLong8) : (of_directories ? kIfd : kLong);
  if (Entry* entry = tags.Find(tag)) *entry = NumbersEntry(tag, type, numbers);
}

OutputPlan PlanOutput(const TiffPages& pages, const Limits& limits) {
  OutputPlan plan;
  AddPages(pages, limits, plan);
  LinkPages(plan.pages);
  // Without compression and pins. No offset leads to the bare pages at a file's end, which is how
  // ImageJ gets past 4 GB.
  uint64_t bytes = plan.flavour.header_bytes(), addressed = 0;
  for (OutputPage& page : plan.pages) {
    bytes += page.layout.bytes();
    if (page.link.bare) continue;
    AddPlaceTags(page, plan.flavour);
    addressed = bytes += DirectoryBytes(page.tags, plan.flavour, 0, 0).size() + 2;
  }
  const uint64_t pin_bytes = CollectPins(plan, bytes);
  if (pin_bytes > 0) addressed = bytes + pin_bytes;
  const bool was_big =
      std::exchange(plan.flavour.big, plan.flavour.big || addressed > kClassicBytes);
  if (pin_bytes > 0 && plan.pinned[0].offset < plan.flavour.header_bytes()) DropPins(plan);
  plan.slack = plan.flavour.big ? UINT64_MAX : kClassicBytes - addressed;
  if (plan.flavour.big == was_big) return plan;
  for (OutputPage& page : plan.pages) {
    if (!page.link.bare) AddPlaceTags(page, plan.flavour);
  }
  return plan;
}

}  // namespace splaypix::core::tiff
