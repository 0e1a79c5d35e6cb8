#include "formats/container/metadata_record.h"

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "formats/container/deflate.h"
#include "formats/container/metadata.h"

namespace splaypix::core {
namespace {

// The byte that opens each chunk of the list.
constexpr unsigned kSpelledOut = 0, kHeaderPalette = 1, kHeaderTransparency = 2, kFirstCommon = 3;
constexpr unsigned kAfterPixels = 128;
constexpr std::array<std::string_view, 20> kCommonTypes = {
    "tEXt", "zTXt", "iTXt", "pHYs", "gAMA", "cHRM", "sRGB", "iCCP", "sBIT", "bKGD",
    "tIME", "eXIf", "hIST", "sPLT", "oFFs", "cICP", "acTL", "fcTL", "fdAT", "vpAg"};

// Deflate gains nothing on fewer bytes, and setting it up costs more than coding an icon.
constexpr size_t kLeastToDeflate = 48;

bool IsAllowedType(std::string_view type) {
  const auto is_letter = [](char c) { return (c | 32) >= 'a' && (c | 32) <= 'z'; };
  return type.size() == 4 && std::all_of(type.begin(), type.end(), is_letter) && type != "IHDR" &&
         type != "IDAT" && type != "IEND";
}

// Empties the header's copy that `chunk` is, if any, and gives its code.
std::optional<unsigned> TakeHeaderCode(const Chunk& chunk, ColourChunks& colours) {
  if (chunk.type == "PLTE" && std::exchange(colours.palette, {})) return kHeaderPalette;
  if (chunk.type == "tRNS" && std::exchange(colours.transparency, {})) return kHeaderTransparency;
  return std::nullopt;
}

void AppendChunk(Bytes& list, const Chunk& chunk, ColourChunks& colours) {
  if (!IsAllowedType(chunk.type)) {
    throw Error(Fault::kInvalidArgument,
                "a chunk's type must be four letters, and not IHDR, IDAT or IEND");
  }
  const unsigned place = chunk.after_pixels ? kAfterPixels : 0;
  if (const std::optional<unsigned> code = TakeHeaderCode(chunk, colours)) {
    return list.push_back(*code | place);
  }
  const auto common = std::find(kCommonTypes.begin(), kCommonTypes.end(), chunk.type);
  if (common == kCommonTypes.end()) {
    list.push_back(kSpelledOut | place);
    list.insert(list.end(), chunk.type.begin(), chunk.type.end());
  } else {
    list.push_back((kFirstCommon + (common - kCommonTypes.begin())) | place);
  }
  AppendString(list, chunk.data);
}

Chunk ReadChunk(ByteReader& list, ColourChunks& colours) {
  const unsigned opening = list.Byte(), code = opening & ~kAfterPixels;
  const bool after_pixels = (opening & kAfterPixels) != 0;
  if (code == kHeaderPalette || code == kHeaderTransparency) {
    const bool is_palette = code == kHeaderPalette;
    std::optional<Bytes> data =
        std::exchange(is_palette ? colours.palette : colours.transparency, {});
    if (!data) ThrowDamaged("the metadata names colours that the header lacks");
    return {is_palette ? "PLTE" : "tRNS", std::move(*data), after_pixels};
  }
  std::string type;
  if (code == kSpelledOut) {
    const ByteSpan letters = list.Take(4);
    type.assign(letters.begin(), letters.end());
  } else if (code - kFirstCommon < kCommonTypes.size()) {
    type = kCommonTypes[code - kFirstCommon];
  }
  if (!IsAllowedType(type)) ThrowDamaged("the metadata has a chunk of an impossible type");
  if ((type == "PLTE" && colours.palette) || (type == "tRNS" && colours.transparency)) {
    ThrowDamaged("the metadata contradicts the header's colours");
  }
  const ByteSpan data = list.Take(list.Varint());
  return {std::move(type), Bytes(data.begin(), data.end()), after_pixels};
}

}  // namespace

ColourChunks ColourChunksOf(const ImageInfo& info) {
  ColourChunks colours;
  const Chunk* palette = FindChunk(info, "PLTE");
  const Chunk* transparency = FindChunk(info, "tRNS");
  if (palette != nullptr && ColourChunks::FitsPalette(palette->data)) {
    colours.palette = palette->data;
  }
  if (transparency != nullptr && ColourChunks::FitsTransparency(transparency->data)) {
    colours.transparency = transparency->data;
  }
  return colours;
}

std::vector<Chunk> ImpliedChunks(const ColourChunks& colours) {
  std::vector<Chunk> chunks;
  if (colours.palette) chunks.push_back({"PLTE", *colours.palette});
  if (colours.transparency) chunks.push_back({"tRNS", *colours.transparency});
  return chunks;
}

Bytes EncodeMetadataRecord(const std::vector<Chunk>& chunks, ColourChunks colours, Budget& budget) {
  Bytes list;
  for (const Chunk& chunk : chunks) AppendChunk(list, chunk, colours);
  budget.SpendMetadata(list.size() + chunks.size() * Budget::kBytesPerChunk);
  return PackList(list);
}

Bytes PackList(ByteSpan list) {
  Bytes record;
  if (list.size() >= kLeastToDeflate) {
    const Bytes stream = Deflate(list, DeflateWrapper::kNone);
    AppendVarint(record, uint64_t{list.size()} * 2 + 1);
    AppendString(record, stream);
    if (record.size() <= list.size()) return record;
    record.clear();
  }
  AppendVarint(record, uint64_t{list.size()} * 2);
  Append(record, list);
  return record;
}

ByteSpan UnpackList(ByteReader& in, Budget& budget, Bytes& inflated) {
  const uint64_t opening = in.Varint(), size = opening / 2;
  const bool deflated = opening % 2 == 1;
  const ByteSpan stored = in.Take(deflated ? in.Varint() : size);
  budget.SpendMetadata(size);
  if (!deflated) return stored;
  std::optional<Bytes> list;
  if (size / kMaxDeflateRatio <= stored.size() && size <= SIZE_MAX / 2) {
    list = Inflate(stored, DeflateWrapper::kNone, size);
  }
  if (!list || list->size() != size) ThrowDamaged("the metadata does not inflate");
  return inflated = std::move(*list);
}

std::vector<Chunk> ReadMetadataRecord(ByteReader& in, ColourChunks colours, Budget& budget) {
  Bytes inflated;
  std::vector<Chunk> chunks;
  for (ByteReader list(UnpackList(in, budget, inflated)); !list.rest().empty();) {
    budget.SpendMetadata(Budget::kBytesPerChunk);
    chunks.push_back(ReadChunk(list, colours));
  }
  if (colours != ColourChunks{}) ThrowDamaged("the metadata leaves out the header's colours");
  return chunks;
}

}  // namespace splaypix::core
