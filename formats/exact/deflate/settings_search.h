// Finds the matcher's settings that best predict a stream. Only the encoder does this.
#pragma once

#include "codec/base/bytes.h"
#include "formats/exact/deflate/matcher.h"

namespace splaypix::core::deflate {

// What a zlib header says of the deflater. It only decides what is tried first.
struct Hints {
  uint32_t window_bits = 15;
  uint32_t level_class = 2;  // 0: fastest, 1: fast, 2: default, 3: smallest
};

struct FoundSettings {
  MatcherSettings settings;
  bool flawless = false;  // on the start of the stream, which is all that is tried
};

FoundSettings FindSettings(ByteSpan stream, ByteSpan plain, Hints hints);

}  // namespace splaypix::core::deflate
