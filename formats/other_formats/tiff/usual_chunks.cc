// The tags that PNG has chunks for: "The usual chunks" in docs/spec/tiff.md.
#include <cmath>
#include <cstring>
#include <utility>

#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/tiff/tag_record.h"

namespace splaypix::core::tiff {
namespace {

using namespace std::string_view_literals;

constexpr uint64_t kNoUnit = 1, kInch = 2, kCentimetre = 3;

size_t PaletteSize(const ImageInfo& info) { return size_t{info.format.maxval} + 1; }

Entry ColourMapOf(const ImageInfo& info) {
  const std::vector<Rgba> palette = Palette(info);
  const size_t size = PaletteSize(info);
  std::vector<uint64_t> map(3 * size);
  for (size_t i = 0; i < std::min(size, palette.size()); ++i) {
    map[i] = palette[i].r * 257;
    map[size + i] = palette[i].g * 257;
    map[2 * size + i] = palette[i].b * 257;
  }
  return NumbersEntry(kColourMap, kShort, map);
}

void MovePalette(Entry& entry, ImageInfo& info) {
  const std::vector<uint64_t> map = entry.Numbers();
  // Old writers give colours of 8 bits.
  const int shift = std::ranges::all_of(map, [](uint64_t level) { return level < 256; }) ? 0 : 8;
  const size_t size = map.size() / 3;
  Chunk palette{"PLTE", Bytes(3 * PaletteSize(info))};
  for (size_t i = 0; i < std::min(palette.data.size(), 3 * size); ++i) {
    palette.data[i] = map[i % 3 * size + i / 3] >> shift;
  }
  info.chunks.push_back(std::move(palette));
  if (entry.type == kShort && entry.value == ColourMapOf(info).value) entry.value.clear();
}

// Takes the value of a tag of bytes, if it has one.
Bytes TakeBytes(Directory& tags, Tag tag, bool (*fits)(ByteSpan)) {
  Entry* entry = tags.Find(tag);
  if (entry == nullptr || TypeBytes(entry->type) != 1 || !fits(entry->value)) return {};
  return std::exchange(entry->value, {});
}

// 0 where PNG cannot hold it.
uint32_t PixelsPerMetre(const Directory& tags, Tag tag) {
  const Entry* entry = tags.Find(tag);
  const uint64_t unit = tags.Number(kResolutionUnit, kInch);
  if (entry == nullptr || entry->type != kRational || entry->count() == 0) return 0;
  const ByteSpan value = entry->value;
  const uint64_t above = LittleEndian(value.first(4)) * uint64_t{10000};
  const uint64_t below = LittleEndian(value.subspan(4, 4)) * uint64_t{unit == kInch ? 254U : 100U};
  if (below == 0 || (unit != kInch && unit != kCentimetre)) return 0;
  const uint64_t density = (above + below / 2) / below;
  return density <= INT32_MAX ? density : 0;
}

bool GoesInExif(const Directory& tags, Entry& entry) {
  if (std::ranges::count(tags.entries, entry.tag, &Entry::tag) != 1) return false;
  if (entry.tag == kOrientation) return entry.type == kShort && tags.Number(kOrientation, 1) != 1;
  bool movable = !entry.directories.empty();
  for (Directory& nested : entry.directories) {
    movable &= nested.junk.empty();
    nested.ForEach([&](const Entry& each) {
      movable &= !each.pinned && (each.directories.empty() || each.directories[0].junk.empty());
    });
  }
  return movable;
}

void MoveExif(TagRecord& record, ImageInfo& info) {
  Directory exif;
  for (const Tag tag : {kOrientation, kExif, kGps}) {
    Entry* entry = record.tags.Find(tag);
    if (entry == nullptr || !GoesInExif(record.tags, *entry)) continue;
    exif.entries.push_back(std::move(*entry));
    record.tags.Erase({&tag, 1});
  }
  if (exif.entries.empty()) return;
  info.chunks.push_back({"eXIf", StandAlone(exif, {record.flavour.big_endian})});
}

// Each of these gives whether the record now has all that the chunk says.

bool AddBytes(Directory& tags, Tag tag, Type type, ByteSpan bytes) {
  if (!tags.Has(tag) && !bytes.empty()) tags.Set({tag, type});
  Entry* entry = tags.Find(tag);
  if (entry == nullptr || !entry->value.empty() || TypeBytes(entry->type) != 1) return false;
  entry->value = CopyOf(bytes);
  return true;
}

bool AddDensity(ByteSpan data, Directory& tags) {
  if (data.size() != 9) return false;
  if (tags.Has(kXResolution)) return true;
  const uint64_t divisor = data[8] == 1 ? 100 : 1;
  tags.Set(NumbersEntry(kXResolution, kRational, {BigEndian(data.first(4)), divisor}));
  tags.Set(NumbersEntry(kYResolution, kRational, {BigEndian(data.subspan(4, 4)), divisor}));
  tags.Set(kResolutionUnit, kShort, data[8] == 1 ? kCentimetre : kNoUnit);
  return true;
}

bool AddText(const Chunk& chunk, Directory& tags) {
  constexpr auto kKeywords = std::to_array<std::pair<std::string_view, Tag>>({
      {"Title\0"sv, kDocumentName},
      {"Description\0"sv, kDescription},
      {"Software\0"sv, kSoftware},
      {"Author\0"sv, kArtist},
      {"Copyright\0"sv, kCopyright},
  });
  const auto add = [&](Tag tag, std::string_view text) {
    return AddBytes(tags, tag, kAscii, BytesOf(std::string(text) + '\0'));
  };
  if (const auto comment = CommentOf(chunk)) return add(kDescription, *comment);
  const std::string_view text = TextOf(chunk.data);
  for (const auto& [keyword, tag] : kKeywords) {
    if (chunk.type == "tEXt" && text.starts_with(keyword))
      return add(tag, text.substr(keyword.size()));
  }
  const Bytes prefix = XmpChunk({}).data;
  return chunk.type == "iTXt" && text.starts_with(TextOf(prefix)) &&
         AddBytes(tags, kXmp, kByte, ByteSpan(chunk.data).subspan(prefix.size()));
}

bool AddExif(const ImageInfo& info, const Limits& limits, TagRecord& record) try {
  DirectoryReader reader(Exif(info), limits.max_metadata_bytes);
  uint64_t thumbnail = 0;
  Directory exif = reader.Read(reader.first(), thumbnail);
  exif.Erase(kSampleTags);
  exif.Erase(kStorageTags);
  exif.Erase(kPlaceTags);
  // Exif's offsets count from its own header, as a TIFF's do.
  exif.ForEach([](Entry& entry) { entry.pinned = entry.tag == kMakerNote && entry.offset != 0; });
  std::vector<bool> taken(UINT16_MAX + 1);
  for (const Entry& entry : record.tags.entries) taken[entry.tag] = true;
  for (Entry& entry : exif.entries) {
    if (!taken[entry.tag]) record.tags.entries.push_back(std::move(entry));
  }
  // Values of no type, such as a user's comment in UTF-16, depend on the order.
  record.flavour.big_endian = reader.flavour().big_endian;
  return thumbnail == 0 && reader.losses().empty();
} catch (const Error&) {
  return false;
}

}  // namespace

void MoveToChunks(TagRecord& record, ImageInfo& info) {
  Directory& tags = record.tags;
  const Bytes profile =
      TakeBytes(tags, kIccProfile, [](ByteSpan bytes) { return bytes.size() <= kMaxProfileBytes; });
  if (!profile.empty()) info.chunks.push_back(IccChunk(profile));
  if (info.indexed) MovePalette(*tags.Find(kColourMap), info);
  const uint32_t x = PixelsPerMetre(tags, kXResolution), y = PixelsPerMetre(tags, kYResolution);
  if (x > 0 && y > 0) info.chunks.push_back(DensityChunk(x, y));
  const Bytes xmp = TakeBytes(tags, kXmp, [](ByteSpan bytes) {
    return IsUtf8(TextOf(bytes)) && std::ranges::count(bytes, 0) == 0;
  });
  if (!xmp.empty()) info.chunks.push_back(XmpChunk(xmp));
  MoveExif(record, info);
}

void AddFromChunks(const ImageInfo& info, const Limits& limits, TagRecord& record,
                   std::vector<std::string>& left_out) {
  Directory& tags = record.tags;
  Entry* map = tags.Find(kColourMap);
  if (info.indexed && map != nullptr && map->value.empty()) *map = ColourMapOf(info);
  const auto leave_out = [&](const std::string& type) {
    if (std::ranges::count(left_out, type) == 0) left_out.push_back(type);
  };
  const Chunk *profile = FindChunk(info, "iCCP"), *exif = FindChunk(info, "eXIf");
  for (const Chunk& chunk : info.chunks) {
    const bool is_record = chunk.type == kTiffChunk && info.source == SourceFormat::kTiff;
    if (!IsDescriptive(chunk) || is_record || &chunk == exif) continue;
    const bool added = &chunk == profile ? AddBytes(tags, kIccProfile, kUndefined, IccProfile(info))
                       : chunk.type == "pHYs" ? AddDensity(chunk.data, tags)
                                              : AddText(chunk, tags);
    if (!added) leave_out(chunk.type);
  }
  if (exif != nullptr && !AddExif(info, limits, record)) leave_out("eXIf (in part)");
}

}  // namespace splaypix::core::tiff
