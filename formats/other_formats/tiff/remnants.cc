// Some tags hold offsets into the file, in forms that only their makers know. We cannot rewrite
// those, but can put the tags' values, and all bytes that no directory describes, back at their
// old offsets. Nothing proves that to be enough, so it still draws a warning.
#include <map>
#include <string>

#include "formats/other_formats/common/text.h"
#include "formats/other_formats/tiff/structure.h"

namespace splaypix::core::tiff {
namespace {

using std::to_string;

// Empty unless the tag is known to hold offsets.
std::string_view PointingTagName(uint16_t tag) {
  if (tag == 513 || (tag >= 519 && tag <= 521)) return "old JPEG";
  if (tag >= 33628 && tag <= 33631) return "MetaMorph UIC";
  if (tag == 33560 || tag == 34361) return "Olympus";
  if (tag == 34412) return "Zeiss LSM";
  return tag == kMakerNote ? "MakerNote" : "";
}

// The notes with which GDAL marks a cloud-optimised file say only how it is laid out.
void AddGdalNotes(ByteSpan file, std::span<const StoredPage> pages, std::vector<Extent>& reached) {
  constexpr std::string_view kStart = "GDAL_STRUCTURAL_METADATA_SIZE=";
  constexpr size_t kLongest = 1024, kMarkBytes = 4;  // before and after each tile
  const size_t at = pages[0].record.flavour.header_bytes();
  if (!TextOf(file).substr(at).starts_with(kStart) || pages[0].offset > kLongest) return;
  reached.push_back({0, pages[0].offset});
  for (const StoredPage& page : pages) {
    for (const Extent& segment : page.segments) {
      if (segment.size > 0)
        reached.push_back({segment.offset - kMarkBytes, segment.size + 2 * kMarkBytes});
    }
  }
}

// In order, and without the few bytes that only align what follows them.
std::vector<Extent> FindGaps(ByteSpan file, std::vector<Extent> reached) {
  reached.push_back({file.size(), 0});
  std::ranges::sort(reached, {}, &Extent::offset);
  std::vector<Extent> gaps;
  uint64_t end = 0;
  for (const Extent& extent : reached) {
    const uint64_t size = std::max(extent.offset, end) - end;
    if (size >= 4 || (size > 0 && extent.offset % (size == 1 ? 2 : 4) != 0))
      gaps.push_back({end, size});
    end = std::max(end, extent.end());
  }
  return gaps;
}

// tifffile follows each directory of a stack with its values, and then points to an earlier copy of
// those that do not change.
bool OnlyRepeatsValues(ByteSpan file, Extent gap, std::span<const StoredPage*> by_offset) {
  constexpr size_t kMostEntries = 256;  // which bounds the time for each gap
  const auto after = std::ranges::upper_bound(by_offset, gap.offset, {}, &StoredPage::offset);
  if (after == by_offset.begin()) return false;
  const TagRecord& record = (*std::prev(after))->record;
  if (record.tags.entries.size() > kMostEntries) return false;
  ByteSpan rest = file.subspan(gap.offset, gap.size);
  for (const Entry& entry : record.tags.entries) {
    const size_t size = entry.value.size();
    if (entry.offset == 0 || size > rest.size() ||
        !std::ranges::equal(rest.first(size), file.subspan(entry.offset, size))) {
      continue;
    }
    rest = rest.subspan(size + (size % 2 == 1 && size < rest.size() && rest[size] == 0 ? 1 : 0));
  }
  return IsPadding(rest);
}

// The gaps that hold something of their own.
std::vector<Extent> FindData(ByteSpan file, std::vector<Extent> gaps,
                             std::span<const StoredPage> pages) {
  std::vector<const StoredPage*> by_offset;
  for (const StoredPage& page : pages) by_offset.push_back(&page);
  std::ranges::sort(by_offset, {}, &StoredPage::offset);
  std::erase_if(gaps, [&](Extent gap) {
    return IsPadding(file.subspan(gap.offset, gap.size)) || OnlyRepeatsValues(file, gap, by_offset);
  });
  return gaps;
}

class Pointers {
 public:
  Pointers(std::span<const Extent> data, std::span<const StoredPage> pages) : data_(data) {
    for (const StoredPage& page : pages) {
      starts_.push_back(page.offset);
      for (const Extent& segment : page.segments) starts_.push_back(segment.offset);
    }
    std::ranges::sort(starts_);
  }

  // An unknown tag is taken for a pointer if a number of it leads to data that nothing else does,
  // or to the very start of a page's directory or samples.
  bool Points(const Entry& entry, bool in_page) const {
    constexpr std::array kPlainNumbers = {kIptc, kPhotoshop, kImageJByteCounts, kLercParameters};
    constexpr uint64_t kLeast = 32;  // Smaller numbers are common, and seldom offsets.
    if (!PointingTagName(entry.tag).empty()) return true;
    const bool may_point = in_page
                               ? entry.tag >= kFirstPrivateTag && !IsAmong(entry.tag, kPlainNumbers)
                               : IsAmong(entry.tag, kPlaceTags);
    if (!may_point || (entry.type != kLong && entry.type != kLong8)) return false;
    return std::ranges::any_of(entry.Numbers(), [&](uint64_t number) {
      const auto gap = std::ranges::upper_bound(data_, number, {}, &Extent::end);
      return (gap != data_.end() && gap->offset <= number) ||
             (number >= kLeast && std::ranges::binary_search(starts_, number));
    });
  }

 private:
  std::span<const Extent> data_;
  std::vector<uint64_t> starts_;
};

// Pins the values of the tags that point into the file, and gives those tags' names.
std::map<uint16_t, std::string> PinPointingTags(const Pointers& pointers,
                                                std::vector<StoredPage>& pages) {
  std::map<uint16_t, std::string> names;
  const auto visit = [&](Entry& entry, bool in_page) {
    if (!pointers.Points(entry, in_page)) return;
    entry.pinned = entry.offset != 0;
    const std::string name(PointingTagName(entry.tag));
    names[entry.tag] = to_string(entry.tag) + (name.empty() ? "" : " (" + name + ")");
  };
  for (StoredPage& page : pages) {
    for (Entry& entry : page.record.tags.entries) {
      visit(entry, true);
      for (Directory& nested : entry.directories) {
        nested.ForEach([&](Entry& each) { visit(each, false); });
      }
    }
  }
  return names;
}

}  // namespace

void NoteRemnants(ByteSpan file, ReadContext& context, std::vector<Extent> reached,
                  std::vector<StoredPage>& pages) {
  AddGdalNotes(file, pages, reached);
  const std::vector<Extent> gaps = FindGaps(file, std::move(reached));
  const std::vector<Extent> data = FindData(file, gaps, pages);
  for (StoredPage& page : pages) {
    if (page.record.tags.Has(kFreeOffsets) || page.record.tags.Has(kFreeByteCounts)) {
      context.WarnOfLoss("tag 288 (FreeOffsets) points into the file, and is not kept");
    }
    page.record.tags.Erase(kPlaceTags);
  }
  uint64_t data_bytes = 0, gap_bytes = 0;
  for (const Extent& gap : gaps) gap_bytes += gap.size;
  for (const Extent& gap : data) data_bytes += gap.size;
  std::map<uint16_t, std::string> names = PinPointingTags(Pointers(data, pages), pages);
  // A maker's note that points only into itself is whole at its old offset.
  if (data.empty()) names.erase(kMakerNote);
  const bool keeps = !names.empty() && gap_bytes <= context.limits().max_metadata_bytes / 2;
  for (const Extent& gap : keeps ? std::span(gaps) : std::span<const Extent>()) {
    pages[0].record.remnants.push_back({gap.offset, CopyOf(file.subspan(gap.offset, gap.size))});
  }
  if (!data.empty() && !keeps) {
    context.WarnOfLoss("the " + to_string(data_bytes) + (data_bytes == 1 ? " byte" : " bytes") +
                       " that no tag reaches, from offset " + to_string(data[0].offset) +
                       " on, will not be kept");
  }
  if (names.empty()) return;
  std::string list;
  for (const auto& [tag, name] : names) list += (list.empty() ? "" : ", ") + name;
  context.WarnOfLoss((names.size() == 1 ? "tag " + list + " points" : "tags " + list + " point") +
                     " into the file, whose pages and directories will move, and may not be right "
                     "after decoding");
}

}  // namespace splaypix::core::tiff
