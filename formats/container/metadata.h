// The meaning of the chunks that programs most often ask for.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "codec/base/bytes.h"
#include "formats/container/image.h"

namespace splaypix::core {

// The first chunk of a type, or null.
const Chunk* FindChunk(const ImageInfo& info, std::string_view type);

// The colours of an indexed image, with the alpha of its tRNS chunk. Empty for other images.
std::vector<Rgba> Palette(const ImageInfo& info);

// The samples that tRNS makes transparent in a grey (all three equal) or RGB image.
std::optional<std::array<uint16_t, 3>> TransparentColour(const ImageInfo& info);

// Whether an alpha channel, the palette or a transparent colour can make a pixel less than opaque.
bool HasTransparency(const ImageInfo& info);

inline constexpr uint64_t kMaxProfileBytes = uint64_t{1} << 26;

// The profile in the iCCP chunk, inflated. Empty where there is none, or where it is unreadable or
// larger than `max_bytes`.
Bytes IccProfile(const ImageInfo& info, uint64_t max_bytes = kMaxProfileBytes);
Chunk IccChunk(ByteSpan profile);

// The eXIf chunk from its TIFF header on, or nothing.
ByteSpan Exif(const ImageInfo& info);
// Exif's orientation, from 1 to 8. It is 1, upright, where none can be read.
int ExifOrientation(ByteSpan exif);

// Drops every chunk but the palette and the transparency.
void StripMetadata(ImageInfo& info);

}  // namespace splaypix::core
