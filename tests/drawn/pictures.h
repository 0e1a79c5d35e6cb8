// Seeded pictures that take the drawn coder's less usual ways.
#pragma once

#include <random>

#include "tests/photo/pictures.h"

namespace splaypix::core {

// A cloud of sprites with flaws on a smooth ground: enough letters for streams.
inline Image BusyDrawing(uint32_t width, uint32_t height, SampleFormat format) {
  const Image sprite = Drawing(format);
  std::mt19937 random(width);
  return Paint(width, height, format, [&](uint32_t x, uint32_t y, int c) -> uint32_t {
    if ((x / 40 + y / 30) % 3 == 0) return (x * (c + 1) + y + random() % 3) % (format.maxval + 1);
    const uint32_t sample = sprite.view().Sample(x % sprite.info.width, y % sprite.info.height, c);
    return random() % 300 == 0 ? random() % (format.maxval + 1) : sample;
  });
}

// A block with enough tiles for two slices, flat but for a drawing in opposite corners.
inline Image WideScreen(SampleFormat format) {
  const Image sprite = Drawing(format);
  return Paint(2048, 1027, format, [&](uint32_t x, uint32_t y, int c) -> uint32_t {
    const uint32_t across = x % 1940, down = y % 950;
    const bool inside =
        across < sprite.info.width && down < sprite.info.height && x / 1940 == y / 950;
    return inside ? sprite.view().Sample(across, down, c) : 9;
  });
}

// What a depth camera sees: slopes in uneven steps, one of them steep, with noise, a ledge and
// holes.
inline Image DepthMap(uint32_t width, uint32_t height) {
  std::mt19937 random(height);
  return Paint(width, height, {1, 65535}, [&](uint32_t x, uint32_t y, int) -> uint32_t {
    if ((x / 7 * 5 + y / 5 * 3) % 41 == 0) return 0;
    const uint32_t rank = (16 * x / 5 + 2 * y + random() % 12) / 16 +
                          (x + y / 3 > width / 2 ? 90 : 0) + (y < 20 ? 4 * (20 - y) : 0);
    return 3000 + 11 * rank + rank * rank / 50;
  });
}

// Waves of grey in an ordered dither of two colours.
inline Image Halftone(uint32_t width, uint32_t height, SampleFormat format) {
  return Paint(width, height, format, [&](uint32_t x, uint32_t y, int c) -> uint32_t {
    const uint32_t threshold = (x ^ y) % 2 * 8 + y % 2 * 4 + (x ^ y) / 2 % 2 * 2 + y / 2 % 2;
    const uint32_t grey = 4 + (x * x / 700 + y * x / 1100 + y / 13) % 9;
    return grey > threshold ? format.maxval / (c + 1) : 0;
  });
}

// Lines of round blots with frayed edges, on a white page.
inline Image ScannedPage(uint32_t width, uint32_t height) {
  std::mt19937 random(width);
  return Paint(width, height, {1, 255}, [&](uint32_t x, uint32_t y, int) -> uint32_t {
    const int across = static_cast<int>(x % 23) - 11, down = static_cast<int>(y % 31) - 15;
    const uint32_t size = 25 + (x / 23 * 37 + y / 31 * 11) % 70 + random() % 12;
    return static_cast<uint32_t>(across * across + down * down) < size ? 0 : 255;
  });
}

// A photograph in 256 colours whose indices are in no order.
inline Image ScrambledPalette(uint32_t width, uint32_t height) {
  const Image photo = Photograph(width, height, {1, 255}, 1);
  Image image = Paint(width, height, {1, 255}, [&](uint32_t x, uint32_t y, int) {
    return photo.view().Sample(x, y, 0) * 37 % 256;
  });
  Bytes colours(768);
  for (int shade = 0; shade < 256; ++shade) {
    for (int c = 0; c < 3; ++c) colours[shade * 37 % 256 * 3 + c] = shade / 2 * 2 / (c + 1);
  }
  image.info.indexed = true;
  image.info.chunks = {{"PLTE", colours}};
  return image;
}

}  // namespace splaypix::core
