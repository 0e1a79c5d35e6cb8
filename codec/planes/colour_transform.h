#pragma once

#include <cstdint>
#include <span>

#include "codec/base/pixels.h"

namespace splaypix::core {

// The three colour planes. Grey and alpha are planes as they are.
enum class ColourTransform : uint8_t {
  kRgb,  // G, R, B
  kYuv,  // G, R - G, B - (R + G) / 2
};

// The one whose planes are smoother, going by a row of each tile.
ColourTransform ChooseColourTransform(ConstPixelView image, std::span<const Rect> tiles);

}  // namespace splaypix::core
