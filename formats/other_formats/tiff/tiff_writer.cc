// The file is written front to back, so that it can go to a pipe. That takes knowing where things
// will lie before they are written, so pages go in groups: first the directories, then the samples.
// A group is either a page and its sub-images, compressed in memory beforehand, or any number of
// uncompressed pages. ImageJ needs those to follow each other without a gap.
#include <algorithm>
#include <utility>

#include "formats/other_formats/tiff/batches.h"
#include "formats/other_formats/tiff/compression.h"
#include "formats/other_formats/tiff/output_plan.h"

namespace splaypix::core {
namespace {

using namespace tiff;

// Hands out places in rising order, around the pinned bytes, and writes them in the same order.
class Space {
 public:
  Space(std::span<const Remnant> pinned, uint64_t start, const ByteSink& sink)
      : ahead_(pinned), unwritten_(pinned), free_(start), sink_(sink) {}

  uint64_t Take(uint64_t size) {
    for (free_ += free_ % 2; !ahead_.empty() && ahead_[0].offset < free_ + size;
         free_ += free_ % 2) {
      free_ = std::max(free_, ahead_[0].offset + ahead_[0].bytes.size());
      ahead_ = ahead_.subspan(1);
    }
    return std::exchange(free_, free_ + size);
  }

  void SkipTo(uint64_t offset) {
    WritePinnedBefore(offset);
    FillTo(offset);
  }

  void Write(ByteSpan bytes) {
    written_ += bytes.size();
    sink_(bytes);
  }

  void WritePinnedBefore(uint64_t offset) {
    for (; !unwritten_.empty() && unwritten_[0].offset < offset;
         unwritten_ = unwritten_.subspan(1)) {
      const auto& [start, bytes] = unwritten_[0];
      FillTo(start);
      Write(ByteSpan(bytes).subspan(std::min<uint64_t>(written_ - start, bytes.size())));
    }
  }

 private:
  void FillTo(uint64_t offset) {
    static constexpr std::array<uint8_t, 4096> kZeros{};
    while (written_ < offset) {
      Write(ByteSpan(kZeros).first(std::min<uint64_t>(offset - written_, kZeros.size())));
    }
  }

  std::span<const Remnant> ahead_, unwritten_;
  uint64_t free_, written_ = 0;
  const ByteSink& sink_;
};

// Pages from `first` up to `end`.
struct Group {
  size_t first = 0, end = 0;
  bool compressed = false;
};

std::vector<Group> MakeGroups(std::span<const OutputPage> pages) {
  std::vector<Group> groups;
  for (size_t first = 0, end = 0; first < pages.size(); first = end) {
    bool compressed = false;
    do {
      compressed |= pages[end++].layout.compression != kUncompressed;
    } while (end < pages.size() && pages[end].link.depth > 0);
    if (compressed || groups.empty() || groups.back().compressed)
      groups.push_back({first, end, compressed});
    groups.back().end = end;
  }
  return groups;
}

std::vector<Bytes> MakeSegments(const Image& image, const OutputPage& page, Workers& workers) {
  const Layout& layout = page.layout;
  std::vector<Bytes> segments(layout.segments());
  ForEachBatch(layout, workers, [&](uint64_t first, uint64_t end) {
    const auto codec = layout.compression == kUncompressed ? nullptr : MakeCodec(page.tags, layout);
    for (uint64_t i = first; i < end; ++i) {
      const TiffRows rows = layout.Segment(i);
      Bytes bytes(layout.SegmentBytes(i));
      PackRows(image, rows, bytes.data());
      ApplyPredictor(layout.prediction(), bytes, rows.row_bytes());
      segments[i] = codec ? codec->Compress(std::move(bytes)) : std::move(bytes);
      if (layout.reversed_bits) ReverseBits(segments[i]);
    }
  });
  return segments;
}

class Writer {
 public:
  Writer(const TiffPages& pages, OutputPlan& plan, Workers& workers, const ByteSink& sink)
      : pages_(pages),
        plan_(plan),
        workers_(workers),
        space_(plan.pinned, plan.flavour.header_bytes(), sink),
        offsets_(plan.pages.size()) {}

  void Write() {
    const std::vector<Group> groups = MakeGroups(plan_.pages);
    for (const Group& group : groups) {
      std::vector<Bytes> segments;
      for (size_t i = group.first; group.compressed && i < group.end; ++i) Compress(i, segments);
      // Pinned bytes mostly leave just the room that the samples had, right after the header.
      const bool is_first = group.first == 0, samples_first = is_first && !plan_.pinned.empty();
      if (is_first && !samples_first) PlaceDirectories(group);
      const uint64_t start = PlaceSamples(group, segments);
      if (samples_first) PlaceDirectories(group);
      if (&group != &groups.back()) PlaceDirectories(*(&group + 1));

      if (is_first) space_.Write(HeaderBytes(plan_.flavour, offsets_[0]));
      if (!samples_first) WriteDirectories(group);
      space_.SkipTo(start);
      for (const Bytes& segment : segments) space_.Write(segment);
      for (size_t i = group.first; !group.compressed && i < group.end; ++i) WriteUncompressed(i);
      if (samples_first) WriteDirectories(group);
    }
    space_.WritePinnedBefore(UINT64_MAX);
  }

 private:
  Image ImageOf(size_t index) const {
    Image image = pages_.image(index);
    const ImageInfo& planned = plan_.pages[index].layout.info;
    if (image.info.width != planned.width || image.info.height != planned.height ||
        image.info.format != planned.format) {
      throw Error(Fault::kInvalidArgument, "TIFF cannot hold an image of this type");
    }
    return image;
  }

  void Compress(size_t index, std::vector<Bytes>& all) {
    OutputPage& page = plan_.pages[index];
    const Image image = ImageOf(index);
    std::vector<Bytes> segments = MakeSegments(image, page, workers_);
    uint64_t size = 0;
    for (const Bytes& segment : segments) size += segment.size();
    const uint64_t growth = std::max(size, page.layout.bytes()) - page.layout.bytes();
    if (growth <= plan_.slack) {
      plan_.slack -= growth;
    } else {
      // The directory has its place, so no entry may change its size.
      for (Entry& entry : page.tags.entries) {
        if (entry.tag != kCompression &&
            (entry.tag != kPredictor || page.layout.predictor == kNoPredictor))
          continue;
        std::ranges::fill(entry.value, 0);
        if (!entry.value.empty()) entry.value[0] = 1;
      }
      page.layout.compression = kUncompressed;
      page.layout.predictor = kNoPredictor;
      segments = MakeSegments(image, page, workers_);
    }
    for (Bytes& segment : segments) all.push_back(std::move(segment));
  }

  // A row at a time, as a strip may be the whole page.
  void WriteUncompressed(size_t index) {
    const Layout& layout = plan_.pages[index].layout;
    const Image image = ImageOf(index);
    Bytes bytes(layout.Segment(0).row_bytes());
    for (uint64_t i = 0; i < layout.segments(); ++i) {
      const TiffRows rows = layout.Segment(i);
      TiffRows row = rows;
      row.area.height = 1;
      for (uint32_t y = 0; y < layout.StoredRows(rows); ++y, ++row.area.y) {
        y < rows.area.height ? PackRows(image, row, bytes.data())
                             : void(std::ranges::fill(bytes, 0));
        if (layout.reversed_bits) ReverseBits(bytes);
        space_.Write(bytes);
      }
    }
  }

  void PlaceDirectories(const Group& group) {
    for (size_t i = group.first; i < group.end; ++i) {
      if (plan_.pages[i].link.bare) continue;
      offsets_[i] = space_.Take(DirectoryBytes(plan_.pages[i].tags, plan_.flavour, 0, 0).size());
    }
  }

  // Gives the offset of the first.
  uint64_t PlaceSamples(const Group& group, std::span<const Bytes> segments) {
    uint64_t total = 0;
    for (const Bytes& segment : segments) total += segment.size();
    for (size_t i = group.first; !group.compressed && i < group.end; ++i) {
      total += plan_.pages[i].layout.bytes();
    }
    const uint64_t start = space_.Take(total);
    uint64_t at = start, next = 0;
    for (size_t i = group.first; i < group.end; ++i) {
      OutputPage& page = plan_.pages[i];
      const bool tiled = page.layout.tiled;
      std::vector<uint64_t> offsets, sizes;
      for (uint64_t k = 0; k < page.layout.segments(); ++k) {
        sizes.push_back(group.compressed ? segments[next++].size() : page.layout.SegmentBytes(k));
        offsets.push_back(std::exchange(at, at + sizes.back()));
      }
      SetPlaces(page.tags, tiled ? kTileOffsets : kStripOffsets, plan_.flavour, offsets);
      SetPlaces(page.tags, tiled ? kTileByteCounts : kStripByteCounts, plan_.flavour, sizes);
    }
    return start;
  }

  void WriteDirectories(const Group& group) {
    for (size_t i = group.first; i < group.end; ++i) {
      OutputPage& page = plan_.pages[i];
      if (page.link.bare) continue;
      std::vector<uint64_t> sub_images;
      for (const size_t each : page.sub_images) sub_images.push_back(offsets_[each]);
      SetPlaces(page.tags, kSubDirectories, plan_.flavour, sub_images);
      space_.SkipTo(offsets_[i]);
      const uint64_t next = page.next == 0 ? 0 : offsets_[page.next];
      space_.Write(DirectoryBytes(page.tags, plan_.flavour, offsets_[i], next));
    }
  }

  const TiffPages& pages_;
  OutputPlan& plan_;
  Workers& workers_;
  Space space_;
  std::vector<uint64_t> offsets_;  // of the directories
};

}  // namespace

void tiff::WritePlan(const TiffPages& pages, OutputPlan& plan, Workers& workers,
                     const ByteSink& sink) {
  Writer(pages, plan, workers, sink).Write();
}

std::vector<std::string> WriteTiff(const TiffPages& pages, const Limits& limits, Workers& workers,
                                   const ByteSink& sink) {
  OutputPlan plan = PlanOutput(pages, limits);
  WritePlan(pages, plan, workers, sink);
  return plan.warnings;
}

}  // namespace splaypix::core
