// Bytes as text.
#pragma once

#include <cstddef>
#include <string_view>

#include "codec/base/bytes.h"

namespace splaypix::core {

inline std::string_view TextOf(ByteSpan bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline ByteSpan BytesOf(std::string_view text) {
  return {reinterpret_cast<const uint8_t*>(text.data()), text.size()};
}

inline Bytes CopyOf(ByteSpan bytes) { return {bytes.begin(), bytes.end()}; }

struct Utf8Character {
  char32_t code = 0;
  size_t size = 0;  // 0 where the text does not start with well-formed UTF-8
};

Utf8Character FirstCharacter(std::string_view text);
bool IsUtf8(std::string_view text);

}  // namespace splaypix::core
