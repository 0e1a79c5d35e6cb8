#include "tools/spz/escape.h"

#include <array>
#include <cstdio>

#include "formats/other_formats/common/text.h"

namespace splaypix::command {
namespace {

bool IsControl(char32_t code) {
  return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069);
}

std::string Escape(std::string_view text, bool json) {
  std::string out;
  while (!text.empty()) {
    auto [code, size] = core::FirstCharacter(text);
    const bool malformed = size == 0;
    if (malformed) code = static_cast<uint8_t>(text[0]), size = 1;
    if (malformed || IsControl(code)) {
      std::array<char, 12> escape{};
      std::snprintf(escape.data(), escape.size(), json || size > 1 ? "\\u%04x" : "\\x%02x",
                    static_cast<unsigned>(code));
      out += escape.data();
    } else {
      if (json && (code == '"' || code == '\\')) out += '\\';
      out += text.substr(0, size);
    }
    text.remove_prefix(size);
  }
  return out;
}

}  // namespace

std::string Printable(std::string_view text) { return Escape(text, false); }

std::string JsonString(std::string_view text) {
  return std::string(1, '"').append(Escape(text, true)).append(1, '"');
}

}  // namespace splaypix::command
