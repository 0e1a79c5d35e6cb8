// The framing of a PNG file.
#pragma once

#include <optional>
#include <string_view>

#include "codec/base/bytes.h"

namespace splaypix::core {

inline constexpr size_t kPngHeaderEnd = 33;  // the signature and the IHDR chunk
inline constexpr size_t kPngCrcBytes = 4;

struct PngChunk {
  std::string_view type;
  ByteSpan data;   // as much as the file has
  ByteSpan whole;  // likewise, from the length to the CRC
  bool is_cut = false;

  bool HasRightChecksum() const;
};

// Nothing where the file ends before a chunk's name does, or the name or length is impossible.
std::optional<PngChunk> PngChunkAt(ByteSpan file, size_t offset);

// zlib's checksum, going on from `so_far`.
uint32_t Adler32(ByteSpan bytes, uint32_t so_far = 1);

}  // namespace splaypix::core
