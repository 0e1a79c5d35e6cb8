# Script behind splaypix_embed(): writes the bytes of INPUT to OUTPUT as the C++ function NAME.
file(READ "${INPUT}" hex HEX)
string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
file(
  WRITE "${OUTPUT}"
  "#include <cstdint>\n#include <span>\n"
  "namespace splaypix::core {\n"
  "std::span<const uint8_t> ${NAME}() {\n"
  "  alignas(64) static const uint8_t kData[] = \"${escaped}\";\n"
  "  return {kData, sizeof kData - 1};\n"
  "}\n}\n")
