#include "formats/other_formats/tiff/structure.h"

#include <set>
#include <string>

#include "formats/other_formats/tiff/compression.h"

namespace splaypix::core::tiff {
namespace {

using std::to_string;

// Pyramids need one level of sub-images, and TIFF/EP two.
constexpr uint64_t kDeepestSubImage = 16;

class Walker {
 public:
  Walker(ByteSpan file, const Limits& limits, const std::function<void()>& pause)
      : reader(file, limits.max_metadata_bytes), limits_(limits), pause_(pause) {
    if (reader.first() == 0) ThrowDamaged("the TIFF has no pages");
    for (uint64_t offset = reader.first(); offset != 0;) offset = Visit(offset, {.chained = true});
  }

  DirectoryReader reader;
  std::vector<StoredPage> pages;

 private:
  // Gives the offset of the next directory.
  uint64_t Visit(uint64_t offset, Link link) {
    constexpr size_t kPauseEvery = 64;
    if (!visited_.insert(offset).second || link.depth > kDeepestSubImage) {
      ThrowDamaged("the TIFF's directories form a loop");
    }
    if (pages.size() >= limits_.max_images) {
      throw Error(Fault::kLimit, "the TIFF has more than the limit of " +
                                     to_string(limits_.max_images) + " pages");
    }
    if (pages.size() % kPauseEvery == 0) pause_();
    uint64_t next = 0;
    pages.push_back({{link, reader.flavour(), reader.Read(offset, next)}, offset});
    std::vector<uint64_t> listed = pages.back().record.tags.Numbers(kSubDirectories);
    std::erase(listed, 0);
    VisitSubImages(listed, link.depth + 1);
    return next;
  }

  // Writers list them all, or chain them from the first, or do both.
  void VisitSubImages(const std::vector<uint64_t>& listed, uint64_t depth) {
    const std::set<uint64_t> in_list(listed.begin(), listed.end());
    uint64_t next = 0;
    for (const uint64_t offset : listed) {
      next = Visit(offset, {depth, true, next == offset});
      while (next != 0 && !in_list.contains(next)) next = Visit(next, {depth, false, true});
    }
    if (next != 0) ThrowDamaged("the TIFF's directories form a loop");
  }

  const Limits& limits_;
  const std::function<void()>& pause_;
  std::set<uint64_t> visited_;
};

void FindSegments(ByteSpan file, StoredPage& page, ReadContext& context,
                  std::vector<Extent>& reached) {
  const Directory& tags = page.record.tags;
  const Layout& layout = page.layout;
  const bool raw = layout.compression == kUncompressed, by_tiles = tags.Has(kTileOffsets);
  const std::vector<uint64_t> offsets = tags.Numbers(by_tiles ? kTileOffsets : kStripOffsets);
  const std::vector<uint64_t> sizes = tags.Numbers(by_tiles ? kTileByteCounts : kStripByteCounts);
  const uint64_t count = layout.segments();
  const std::string name = layout.tiled ? "tile" : "strip";
  if (offsets.size() < count || (sizes.size() < count && !(raw && sizes.empty()))) {
    ThrowDamaged("the TIFF is damaged: a page does not say where its " + to_string(count) + " " +
                 name + (count == 1 ? " is" : "s are"));
  }
  const uint64_t ratio = MethodOf(layout.compression).most_ratio;
  for (uint64_t i = 0; i < count; ++i) {
    const uint64_t needed = layout.SegmentBytes(i);
    Extent extent{offsets[i], sizes.empty() ? needed : sizes[i]};
    // GDAL leaves out the tiles that hold no data. So does a writer that was stopped.
    if (extent.offset == 0 && extent.size == 0) {
      context.Warn("some of its " + name +
                   "s are absent, and are filled with the no-data value or 0");
      page.segments.push_back(extent);
      continue;
    }
    if (raw) extent.size = std::min(extent.size, layout.SegmentBytes(0));
    if (extent.offset > file.size() || extent.size > file.size() - extent.offset) {
      ThrowDamaged("the TIFF is truncated or damaged: a " + name + " lies past its end");
    }
    if (extent.offset < page.record.flavour.header_bytes() || extent.size == 0 ||
        (ratio != 0 && needed > ratio * extent.size)) {
      ThrowDamaged("the TIFF is damaged: a " + name + " cannot hold its rows");
    }
    page.segments.push_back(extent);
    reached.push_back(extent);
  }
}

// The limit on pixels may be for each page, and pages may share their data or have none. So what
// they make together beyond that limit must be in proportion to the file.
void CheckExpansion(ByteSpan file, std::span<const StoredPage> pages, const Limits& limits) {
  constexpr double kMostRatio = 4096;  // four times deflate's
  double bytes = 0;
  for (const StoredPage& page : pages) bytes += static_cast<double>(page.layout.bytes());
  if (bytes >
      8 * static_cast<double>(limits.max_pixels) + kMostRatio * static_cast<double>(file.size())) {
    throw Error(Fault::kLimit, "the TIFF is small, and its pages together are past the limit of " +
                                   to_string(limits.max_pixels) + " pixels");
  }
}

}  // namespace

std::vector<StoredPage> FindPages(ByteSpan file, ReadContext& context,
                                  const std::function<void()>& pause) {
  RefuseCameraRaw(file, {});
  Walker walker(file, context.limits(), pause);
  std::vector<StoredPage> pages = std::move(walker.pages);
  RefuseCameraRaw(file, pages);
  for (const std::string& loss : walker.reader.losses()) context.WarnOfLoss(loss);
  std::vector<Extent> reached = walker.reader.reached();
  uint64_t segments = 0;
  for (StoredPage& page : pages) {
    page.layout = LayoutOf(page.record.tags, page.record.flavour, context.limits());
    if (!IsAvailable(page.layout.compression)) {
      ThrowUnsupportedFile(std::string("this TIFF needs a libtiff with ") +
                           MethodOf(page.layout.compression).name +
                           ", which this build of spz lacks");
    }
    FindSegments(file, page, context, reached);
    segments += page.segments.size();
    if (segments > file.size()) ThrowDamaged("the TIFF has more strips or tiles than bytes");
  }
  AddBarePages(file, context, reached, pages);
  CheckExpansion(file, pages, context.limits());
  NoteRemnants(file, context, std::move(reached), pages);
  return pages;
}

}  // namespace splaypix::core::tiff
