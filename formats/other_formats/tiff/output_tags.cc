// Makes a page's tags true of the image that is written, which may be a part of the source's, or
// have been changed by a program that kept its chunks.
#include <cstring>

#include "formats/other_formats/common/text.h"
#include "formats/other_formats/tiff/compression.h"
#include "formats/other_formats/tiff/output_plan.h"

namespace splaypix::core::tiff {
namespace {

// The image is within the limits already.
constexpr Limits kNoLimit{.max_pixels = UINT64_MAX};

// Nothing unless the tags describe the image's samples, in a way that we can write.
std::optional<Layout> FittingLayout(const ImageInfo& info, const TagRecord& record) try {
  const Layout layout = LayoutOf(record.tags, record.flavour, kNoLimit);
  const bool fits = layout.info.format == info.format && layout.info.bands == info.bands &&
                    layout.info.indexed == info.indexed;
  return fits ? std::optional(layout) : std::nullopt;
} catch (const Error&) {
  return std::nullopt;
}

bool CanWrite(const Layout& layout) {
  return MethodOf(layout.compression).is_written && IsAvailable(layout.compression) &&
         (!layout.is_fax() || (layout.bits == 1 && layout.segment_bands() == 1));
}

void SetSize(Directory& tags, Tag tag, uint32_t size) {
  if (tags.Number(tag, 0) != size) tags.Set(tag, kLong, size);
}

// Moves GeoTIFF's origin to the corner of a region.
void MoveOrigin(Directory& tags, Rect region) {
  const auto change = [&](Tag tag, size_t group, const std::function<void(double*)>& move) {
    Entry* entry = tags.Find(tag);
    if (entry == nullptr || entry->type != kDouble || entry->value.empty()) return;
    std::vector<double> numbers(entry->count());
    std::memcpy(numbers.data(), entry->value.data(), entry->value.size());
    for (size_t at = 0; at + group <= numbers.size(); at += group) move(&numbers[at]);
    std::memcpy(entry->value.data(), numbers.data(), entry->value.size());
  };
  change(kModelTiepoint, 6, [&](double* point) { point[0] -= region.x, point[1] -= region.y; });
  change(kModelTransformation, 4,
         [&](double* row) { row[3] += row[0] * region.x + row[1] * region.y; });
}

// Readers believe these rather than the directories.
bool DescribesWholeFile(const Entry& entry) {
  constexpr std::array kOfStacks = {kImageJByteCounts, kImageJMetadata, kMetaMorphPlanes};
  if (entry.tag != kDescription) return IsAmong(entry.tag, kOfStacks);
  const std::string_view text = TextOf(entry.value);
  return text.starts_with("ImageJ=") || text.starts_with(R"({"shape")") ||
         text.find("<OME") != std::string_view::npos;
}

}  // namespace

Layout FitTags(const ImageInfo& info, const TiffPages& pages, TagRecord& record,
               std::vector<std::string>& left_out) {
  Directory& tags = record.tags;
  if (pages.is_selection || pages.region) {
    std::erase_if(tags.entries, [&](const Entry& entry) {
      if (!DescribesWholeFile(entry)) return false;
      const std::string name = "tag " + std::to_string(entry.tag) + " (of the whole source)";
      if (std::ranges::count(left_out, name) == 0) left_out.push_back(name);
      return true;
    });
  }
  if (pages.region) MoveOrigin(tags, *pages.region);
  if (tags.Has(kWidth)) {
    SetSize(tags, kWidth, info.width);
    SetSize(tags, kLength, info.height);
    std::optional<Layout> layout = FittingLayout(info, record);
    if (layout && CanWrite(*layout)) return *layout;
    if (layout) {
      tags.Set(kCompression, kShort, kDeflate);
      if (layout->predictor == kNoPredictor) tags.Erase(std::array{kPredictor});
    } else {
      SetStorageTags(info, tags);  // A region may be far smaller than a tile.
    }
    layout = FittingLayout(info, record);
    if (layout) return *layout;
  }
  SetSampleTags(info, tags);
  SetStorageTags(info, tags);
  return LayoutOf(tags, record.flavour, kNoLimit);
}

}  // namespace splaypix::core::tiff
