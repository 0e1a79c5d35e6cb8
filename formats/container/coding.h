#pragma once

#include <cstdint>

#include "codec/base/level.h"

namespace splaypix::core {

// The numbers are part of the format.
enum class BlockCoder : uint8_t { kMain, kClassic };

// How the pixels of an image in a .spz file were coded.
struct Coding {
  BlockCoder coder = BlockCoder::kMain;
  Level level = Level::kDefault;
  uint32_t near = 0;  // the most by which a colour sample differs from the source; 0 is lossless
  bool operator==(const Coding&) const = default;
};

}  // namespace splaypix::core
