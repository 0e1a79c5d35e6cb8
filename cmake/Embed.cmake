# Script behind splaypix_embed(): writes the bytes of INPUT to OUTPUT as the C++ function NAME.
file(SIZE "${INPUT}" size)
set(headers "#include <cstdint>\n#include <span>\n")
set(result "std::span<const uint8_t>(kData, sizeof kData - 1)")
if(DEFLATE)
  file(ARCHIVE_CREATE OUTPUT "${OUTPUT}.gz" PATHS "${INPUT}" FORMAT raw COMPRESSION GZip
       COMPRESSION_LEVEL 9)
  file(READ "${OUTPUT}.gz" flags OFFSET 3 LIMIT 1 HEX)
  if(NOT flags STREQUAL 00)
    message(FATAL_ERROR "${OUTPUT}.gz has more than the usual header of ten bytes")
  endif()
  file(READ "${OUTPUT}.gz" hex OFFSET 10 HEX)
  set(headers "#include \"codec/base/made_once.h\"\n#include \"formats/container/deflate.h\"\n")
  set(result "Immortal([] { return Inflate(${result}, DeflateWrapper::kNone, ${size}).value(); })")
else()
  file(READ "${INPUT}" hex HEX)
endif()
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
  "${headers}"
  "namespace splaypix::core {\n"
  "std::span<const uint8_t> ${NAME}() {\n"
  "  alignas(64) static const uint8_t kData[] = ${bytes};\n"
  "  return ${result};\n"
  "}\n}\n")
