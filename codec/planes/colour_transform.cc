#include "codec/planes/colour_transform.h"

#include <cstdlib>

#include "codec/base/bit_cost.h"

namespace splaypix::core {

ColourTransform ChooseColourTransform(ConstPixelView image, std::span<const Rect> tiles) {
  if (image.format.channels < 3) return ColourTransform::kRgb;
  const auto cost = [](int change) { return Log2Cost(std::abs(change) + 1); };
  int64_t saving = 0;
  for (const Rect tile : tiles) {
    const uint32_t y = tile.y + tile.height / 2;
    for (uint32_t x = tile.x + 1; x < tile.x + tile.width; x += 2) {
      const auto change = [&](int channel) {
        return static_cast<int>(image.Sample(x, y, channel) - image.Sample(x - 1, y, channel));
      };
      const int red = change(0), green = change(1), blue = change(2);
      saving += cost(red) + cost(blue) - cost(red - green) - cost(blue - (red + green) / 2);
    }
  }
  return saving >= 0 ? ColourTransform::kYuv : ColourTransform::kRgb;
}

}  // namespace splaypix::core
