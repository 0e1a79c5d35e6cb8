#include "formats/other_formats/tiff/tag_record.h"

#include <map>
#include <utility>

#include "formats/container/sections.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/reading.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/tiff/tiff.h"

namespace splaypix::core {
namespace tiff {
namespace {

enum Flag : uint8_t { kListed = 1, kChained = 2, kBare = 4 };

// No file is larger, and sums of such offsets cannot overflow.
constexpr uint64_t kMostOffset = uint64_t{1} << 56;

TagRecord Parse(ByteSpan data, const Limits& limits) {
  ByteReader in(data);
  const uint64_t flags = in.Varint();
  if (flags >= 2 * kBare) ThrowNewerVersion("unknown flag in the record of TIFF tags");
  TagRecord record;
  record.link = {in.Varint(), (flags & kListed) != 0, (flags & kChained) != 0,
                 (flags & kBare) != 0};
  if (record.link.bare) return record;
  std::map<uint64_t, uint64_t> pins;
  for (uint64_t count = in.Varint(); count > 0; --count) {
    const uint64_t number = in.Varint();
    pins[number] = in.Varint(kMostOffset);
  }
  for (uint64_t count = in.Varint(); count > 0; --count) {
    const uint64_t offset = in.Varint(kMostOffset);
    record.remnants.push_back({offset, CopyOf(in.Take(in.Varint()))});
  }
  DirectoryReader reader(in.rest(), limits.max_metadata_bytes);
  uint64_t next = 0, number = 0;
  record.flavour = reader.flavour();
  record.tags = reader.Read(reader.first(), next);
  record.tags.ForEach([&](Entry& entry) {
    const auto pin = pins.find(number++);
    entry.pinned = pin != pins.end();
    entry.offset = entry.pinned ? pin->second : 0;
  });
  record.tags.Erase(kPlaceTags);
  return record;
}

bool ShapesTheImage(const Entry& entry) {
  return IsAmong(entry.tag, kSampleTags) || IsAmong(entry.tag, kStorageTags) ||
         entry.tag == kSubfileType || entry.tag == kNoData;
}

}  // namespace

Chunk RecordChunk(TagRecord record) {
  const Link& link = record.link;
  Bytes out;
  AppendVarint(
      out, (link.listed ? kListed : 0) | (link.chained ? kChained : 0) | (link.bare ? kBare : 0));
  AppendVarint(out, link.depth);
  if (link.bare) return {kTiffChunk, out};
  Bytes pins;
  uint64_t count = 0, number = 0;
  record.tags.ForEach([&](Entry& entry) {
    if (std::exchange(entry.pinned, false)) {
      AppendVarint(pins, number);
      AppendVarint(pins, entry.offset);
      ++count;
    }
    ++number;
  });
  AppendVarint(out, count);
  Append(out, pins);
  AppendVarint(out, record.remnants.size());
  for (const Remnant& remnant : record.remnants) {
    AppendVarint(out, remnant.offset);
    AppendString(out, remnant.bytes);
  }
  Append(out, StandAlone(record.tags, record.flavour));
  return {kTiffChunk, std::move(out)};
}

std::optional<TagRecord> ReadRecord(const ImageInfo& info, const Limits& limits) {
  const Chunk* chunk = FindChunk(info, kTiffChunk);
  if (chunk == nullptr || info.source != SourceFormat::kTiff) return std::nullopt;
  try {
    return Parse(chunk->data, limits);
  } catch (const Error& error) {
    if (error.fault() != Fault::kDamaged) throw;
    ThrowDamaged(std::string("the record of TIFF tags is damaged: ") + error.what());
  }
}

}  // namespace tiff

bool StripTiffTags(ImageInfo& info, const Limits& limits) {
  std::optional<tiff::TagRecord> record = tiff::ReadRecord(info, limits);
  bool dropped = std::erase_if(info.chunks, [&](const Chunk& chunk) {
                   return IsDescriptive(chunk) && (!record || chunk.type != kTiffChunk);
                 }) > 0;
  if (!record) return dropped;
  std::erase_if(info.chunks, [](const Chunk& chunk) { return chunk.type == kTiffChunk; });
  dropped |= std::erase_if(record->tags.entries, std::not_fn(tiff::ShapesTheImage)) > 0;
  record->remnants.clear();
  // Without the tag that announces it, a bare page needs a directory.
  if (!record->link.bare) info.chunks.push_back(tiff::RecordChunk(std::move(*record)));
  return dropped;
}

std::vector<uint16_t> DropTiffTags(ImageInfo& info, const Limits& limits) {
  using namespace tiff;
  constexpr std::array kShown = {kSubfileType, kXResolution, kYResolution, kResolutionUnit,
                                 kOrientation};
  const std::optional<TagRecord> record = ReadRecord(info, limits);
  std::vector<uint16_t> lost;
  if (!record) return lost;
  std::erase_if(info.chunks, [](const Chunk& chunk) { return chunk.type == kTiffChunk; });
  for (const Entry& entry : record->tags.entries) {
    const bool implied = IsAmong(entry.tag, kSampleTags) || IsAmong(entry.tag, kStorageTags) ||
                         IsAmong(entry.tag, kShown);
    const bool is_empty = entry.value.empty() && entry.directories.empty();
    if (!is_empty && (!implied || entry.tag == kColourMap)) lost.push_back(entry.tag);
  }
  return lost;
}

}  // namespace splaypix::core
