#include "codec/planes/near_lossless.h"

#include <algorithm>

namespace splaypix::core {
namespace {

template <typename Change>
void ChangeColours(PixelView image, const Change& change) {
  for (uint32_t y = 0; y < image.height; ++y) {
    for (uint32_t x = 0; x < image.width; ++x) {
      for (int c = 0; c < image.format.colours(); ++c) {
        image.SetSample(x, y, c, change(image.Sample(x, y, c)));
      }
    }
  }
}

}  // namespace

void Coarsen(PixelView image, uint32_t near) {
  ChangeColours(image, [near](uint32_t sample) { return (sample + near) / (2 * near + 1); });
}

void Restore(PixelView numbers, uint32_t near) {
  ChangeColours(numbers, [near, maxval = numbers.format.maxval](uint64_t number) {
    return static_cast<uint32_t>(std::min<uint64_t>(number * (2 * near + 1), maxval));
  });
}

}  // namespace splaypix::core
