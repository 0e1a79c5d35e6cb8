#include "formats/other_formats/common/text.h"

#include <array>
#include <bit>

namespace splaypix::core {

Utf8Character FirstCharacter(std::string_view text) {
  const ByteSpan bytes = BytesOf(text);
  if (bytes.empty()) return {};
  const size_t size = std::countl_one(bytes[0]);
  if (size == 0) return {bytes[0], 1};
  if (size == 1 || size > 4 || size > bytes.size()) return {};
  char32_t code = bytes[0] & (0x7F >> size);
  for (const uint8_t byte : bytes.subspan(1, size - 1)) {
    if (byte >> 6 != 2) return {};
    code = code << 6 | (byte & 63);
  }
  constexpr std::array<char32_t, 3> kSmallest = {0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (code < kSmallest[size - 2] || code > 0x10FFFF || surrogate) return {};
  return {code, size};
}

bool IsUtf8(std::string_view text) {
  while (const size_t size = FirstCharacter(text).size) text.remove_prefix(size);
  return text.empty();
}

}  // namespace splaypix::core
