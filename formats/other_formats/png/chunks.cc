#include "formats/other_formats/png/chunks.h"

#include <libdeflate.h>

#include <algorithm>

#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/text.h"

namespace splaypix::core {

bool PngChunk::HasRightChecksum() const {
  return !is_cut &&
         libdeflate_crc32(0, &whole[4], 4 + data.size()) == BigEndian(whole.last(kPngCrcBytes));
}

std::optional<PngChunk> PngChunkAt(ByteSpan file, size_t offset) {
  constexpr size_t kDataAt = 8;
  const ByteSpan rest = file.subspan(offset);
  if (rest.size() < kDataAt) return std::nullopt;
  const size_t size = BigEndian(rest.first(4)), whole_size = kDataAt + size + kPngCrcBytes;
  const std::string_view type = TextOf(rest.subspan(4, 4));
  const auto is_letter = [](char c) { return (c | 32) >= 'a' && (c | 32) <= 'z'; };
  if (size > INT32_MAX || !std::ranges::all_of(type, is_letter)) return std::nullopt;
  return PngChunk{type, rest.subspan(kDataAt, std::min(size, rest.size() - kDataAt)),
                  rest.first(std::min(whole_size, rest.size())), whole_size > rest.size()};
}

uint32_t Adler32(ByteSpan bytes, uint32_t so_far) {
  // A null pointer would start the checksum anew.
  return bytes.empty() ? so_far : libdeflate_adler32(so_far, bytes.data(), bytes.size());
}

}  // namespace splaypix::core
