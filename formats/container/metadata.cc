#include "formats/container/metadata.h"

#include <algorithm>
#include <bit>

#include "formats/container/deflate.h"

namespace splaypix::core {

const Chunk* FindChunk(const ImageInfo& info, std::string_view type) {
  for (const Chunk& chunk : info.chunks) {
    if (chunk.type == type) return &chunk;
  }
  return nullptr;
}

std::vector<Rgba> Palette(const ImageInfo& info) {
  const Chunk* colours = info.indexed ? FindChunk(info, "PLTE") : nullptr;
  if (colours == nullptr) return {};
  std::vector<Rgba> palette;
  for (size_t at = 0; at + 3 <= colours->data.size(); at += 3) {
    palette.push_back({colours->data[at], colours->data[at + 1], colours->data[at + 2]});
  }
  // A tRNS chunk too long for any palette is not in the header, so the pixels cannot depend on it.
  const Chunk* alphas = FindChunk(info, "tRNS");
  if (alphas == nullptr || alphas->data.size() > 256) return palette;
  for (size_t i = 0; i < std::min(palette.size(), alphas->data.size()); ++i) {
    palette[i].a = alphas->data[i];
  }
  return palette;
}

std::optional<std::array<uint16_t, 3>> TransparentColour(const ImageInfo& info) {
  const Chunk* chunk = FindChunk(info, "tRNS");
  const auto channels = static_cast<size_t>(info.format.channels);
  if (info.bands || info.indexed || info.format.has_alpha() || chunk == nullptr ||
      chunk->data.size() != 2 * channels) {
    return std::nullopt;
  }
  // PNG has decoders ignore the bits above the depth.
  const uint32_t mask = std::bit_ceil(info.format.maxval + 1) - 1;
  std::array<uint16_t, 3> colour{};
  for (size_t i = 0; i < colour.size(); ++i) {
    const size_t at = 2 * (i % channels);
    colour[i] = static_cast<uint16_t>((chunk->data[at] << 8 | chunk->data[at + 1]) & mask);
  }
  return colour;
}

bool HasTransparency(const ImageInfo& info) {
  if (info.bands) return info.bands->alpha;
  if (info.format.has_alpha() || TransparentColour(info)) return true;
  const std::vector<Rgba> palette = Palette(info);
  return std::any_of(palette.begin(), palette.end(), [](Rgba colour) { return colour.a != 255; });
}

Bytes IccProfile(const ImageInfo& info, uint64_t max_bytes) {
  const Chunk* chunk = FindChunk(info, "iCCP");
  if (chunk == nullptr) return {};
  // A name, its terminator, the compression method, and a zlib stream that does not state its size.
  const auto name_end = std::find(chunk->data.begin(), chunk->data.end(), 0);
  if (chunk->data.end() - name_end < 2) return {};
  const ByteSpan stream = ByteSpan(chunk->data).subspan(name_end + 2 - chunk->data.begin());
  const uint64_t most = std::min(max_bytes, stream.size() * kMaxDeflateRatio);
  for (uint64_t guess = 4 * stream.size();; guess *= 4) {
    if (auto profile = Inflate(stream, DeflateWrapper::kZlib, std::min(guess, most))) {
      return std::move(*profile);
    }
    if (guess >= most) return {};
  }
}

Chunk IccChunk(ByteSpan profile) {
  Chunk chunk{"iCCP", {'I', 'C', 'C', 0, 0}};
  Append(chunk.data, Deflate(profile, DeflateWrapper::kZlib));
  return chunk;
}

ByteSpan Exif(const ImageInfo& info) {
  const Chunk* chunk = FindChunk(info, "eXIf");
  if (chunk == nullptr) return {};
  // Some programs leave the prefix of JPEG's marker in the chunk.
  constexpr std::array<uint8_t, 6> kPrefix = {'E', 'x', 'i', 'f', 0, 0};
  const ByteSpan data = chunk->data;
  const bool prefixed =
      data.size() >= kPrefix.size() && std::equal(kPrefix.begin(), kPrefix.end(), data.begin());
  return data.subspan(prefixed ? kPrefix.size() : 0);
}

int ExifOrientation(ByteSpan exif) {
  constexpr uint64_t kOrientationTag = 0x112, kEntryBytes = 12;
  constexpr uint64_t kLongType = 4;
  if (exif.size() < 8 || exif[0] != exif[1] || (exif[0] != 'I' && exif[0] != 'M')) return 1;
  const auto number = [&](uint64_t at, int bytes) {
    uint64_t value = 0;
    for (int i = 0; i < bytes && at + bytes <= exif.size(); ++i) {
      value = value << 8 | exif[at + (exif[0] == 'M' ? i : bytes - 1 - i)];
    }
    return value;
  };
  const uint64_t directory = number(4, 4);
  for (uint64_t i = 0, count = number(directory, 2); i < count; ++i) {
    const uint64_t entry = directory + 2 + i * kEntryBytes;
    if (number(entry, 2) != kOrientationTag) continue;
    const uint64_t value = number(entry + 8, number(entry + 2, 2) == kLongType ? 4 : 2);
    return value >= 1 && value <= 8 ? static_cast<int>(value) : 1;
  }
  return 1;
}

void StripMetadata(ImageInfo& info) {
  std::erase_if(info.chunks,
                [](const Chunk& chunk) { return chunk.type != "PLTE" && chunk.type != "tRNS"; });
}

}  // namespace splaypix::core
