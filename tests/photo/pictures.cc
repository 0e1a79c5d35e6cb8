#include "tests/photo/pictures.h"

#include <algorithm>
#include <cmath>
#include <random>

namespace splaypix::core {

Image Paint(uint32_t width, uint32_t height, SampleFormat format,
            const std::function<uint32_t(uint32_t, uint32_t, int)>& sample) {
  Image image;
  image.info.width = width;
  image.info.height = height;
  image.info.format = format;
  image.samples.resize(image.row_bytes() * height);
  const PixelView view = image.view();
  for (uint32_t y = 0; y < height; ++y) {
    for (uint32_t x = 0; x < width; ++x) {
      for (int c = 0; c < format.channels; ++c) view.SetSample(x, y, c, sample(x, y, c));
    }
  }
  return image;
}

Image Blank(const Image& like) { return {like.info, Bytes(like.samples.size())}; }

Image Noise(uint32_t width, uint32_t height, SampleFormat format, uint32_t seed) {
  std::mt19937 random(seed);
  return Paint(width, height, format, [&](auto...) { return random() % (format.maxval + 1); });
}

Image Extremes(uint32_t width, uint32_t height, SampleFormat format, uint32_t seed) {
  std::mt19937 random(seed);
  return Paint(width, height, format, [&](auto...) { return random() % 2 * format.maxval; });
}

Image Photograph(uint32_t width, uint32_t height, SampleFormat format, uint32_t seed) {
  std::mt19937 random(seed);
  const auto grain = [&] { return static_cast<double>(random() % 1001) / 1000 - 0.5; };
  double light = 0;
  return Paint(width, height, format, [&](uint32_t x, uint32_t y, int channel) {
    if (channel == 0) {
      light = 0.45 + 0.25 * std::sin(x / 23.0 + seed) * std::cos(y / 31.0) + 0.03 * grain() +
              ((x + 2 * y) % 150 < 60 ? 0.1 : 0);
    }
    const double value = light + 0.08 * channel * std::sin((x + y) / 90.0) + 0.008 * grain();
    return static_cast<uint32_t>(std::lround(std::clamp(value, 0.0, 1.0) * format.maxval));
  });
}

Image Page(uint32_t width, uint32_t height) {
  return Paint(width, height, {3, 255}, [](uint32_t x, uint32_t y, int /*channel*/) {
    const uint32_t glyph = ((x / 9 * 31 + y / 14 * 57) * 2654435761U >> 16) % 20 + 1;
    const bool ink =
        x % 9 < 6 && y % 14 < 10 && (glyph * 2654435761U >> (x % 9 + y % 14 / 2 * 6) & 1);
    return ink ? 30 : 255;
  });
}

Image Grainy(SampleFormat format) {
  const Image photo = Photograph(120, 60, format, 1), noise = Noise(120, 60, format, 9);
  return Paint(120, 60, format, [&](uint32_t x, uint32_t y, int c) {
    return (photo.view().Sample(x, y, c) * (990 - x) + noise.view().Sample(x, y, c) * (10 + x)) /
           1000;
  });
}

Image Drawing(SampleFormat format, uint32_t step, bool grey, int alpha) {
  const Image sprite = Photograph(23, 19, {format.channels, format.maxval / step}, 5);
  return Paint(101, 70, format, [&](uint32_t x, uint32_t y, int c) -> uint32_t {
    if (c == format.colours() && alpha >= 0) return alpha;
    if (x % 64 > 44) return (y < 30 ? x : y) % 3 * step;
    if (y % 32 > 18 || (x * 7 + y * y) % 41 == 0) return c == format.colours() ? 0 : format.maxval;
    return sprite.view().Sample(x % 64 % 23, y % 32, grey && c < 3 ? 0 : c) * step;
  });
}

}  // namespace splaypix::core
