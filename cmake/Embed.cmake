# Script behind splaypix_embed(): writes the bytes of INPUT to OUTPUT as the C++ function NAME.
file(READ "${INPUT}" hex HEX)
# A string compiles far faster than a list of numbers, but MSVC allows it only 64 kB.
if(MSVC)
  string(REGEX REPLACE "(..)" "0x\\1," numbers "${hex}")
  set(bytes "{${numbers}0}")
else()
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
  set(bytes "\"${escaped}\"")
endif()
file(
  WRITE "${OUTPUT}"
  "#include <cstdint>\n#include <span>\n"
  "namespace splaypix::core {\n"
  "std::span<const uint8_t> ${NAME}() {\n"
  "  alignas(64) static const uint8_t kData[] = ${bytes};\n"
  "  return {kData, sizeof kData - 1};\n"
  "}\n}\n")
