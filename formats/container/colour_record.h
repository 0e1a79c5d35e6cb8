// The palette and the transparency, which the header holds because the pixels need them.
#pragma once

#include <optional>

#include "codec/base/bytes.h"

namespace splaypix::core {

inline constexpr size_t kMaxPaletteColours = 256;

// The data of a PLTE and a tRNS chunk.
struct ColourChunks {
  static bool FitsPalette(ByteSpan data) {
    return !data.empty() && data.size() % 3 == 0 && data.size() <= 3 * kMaxPaletteColours;
  }
  static bool FitsTransparency(ByteSpan data) {
    return !data.empty() && data.size() <= kMaxPaletteColours;
  }

  std::optional<Bytes> palette, transparency;
  bool operator==(const ColourChunks&) const = default;
};

void AppendColourRecord(Bytes& out, const ColourChunks& colours);
ColourChunks ReadColourRecord(ByteReader& in);

}  // namespace splaypix::core
