// Pictures that want a transform. They are inline, since the golden files and the reference
// decoder's tests use them too.
#pragma once

#include <algorithm>
#include <array>

#include "codec/transforms/jfif_planes.h"
#include "tests/photo/pictures.h"

namespace splaypix::core {

inline constexpr ChromaAxis kFullAxis{}, kSmoothAxis{ChromaAxis::kSmooth, 0};
inline constexpr ChromaSampling k444{}, k420{kSmoothAxis, kSmoothAxis, {8, 7, 8, 7}};
inline constexpr ChromaSampling k422{kSmoothAxis, kFullAxis, {4, 8, 0, 0}};

inline Image Cropped(const Image& image, Rect area) {
  return Paint(area.width, area.height, image.info.format, [&](uint32_t x, uint32_t y, int c) {
    return image.view().Sample(area.x + x, area.y + y, c);
  });
}

inline Image Pasted(Image ground, const Image& inset, uint32_t x, uint32_t y) {
  CopyPixels(inset.view(), ground.view().Crop({x, y, inset.info.width, inset.info.height}));
  return ground;
}

// Page() has each of its rows twice, and blank lines as regular as an enlargement's. This has not.
inline Image Text(uint32_t width, uint32_t height) {
  const Image page = Page(width, 2 * (height + width / 9));
  return Paint(width, height, {3, 255}, [&](uint32_t x, uint32_t y, int c) {
    return page.view().Sample(x, 2 * (y + x / 9), c);
  });
}

// Each channel rises in a direction of its own, by a slope that is no whole number.
inline Image Ramp(uint32_t width, uint32_t height, SampleFormat format) {
  return Paint(width, height, format, [&](uint32_t x, uint32_t y, int c) {
    const uint64_t along = c == 0 ? 2 * x : c == 1 ? 2 * y : c == 2 ? x + y : 2 * (width - 1 - x);
    return static_cast<uint32_t>(along * format.maxval / (2 * std::max(width, height)));
  });
}

// All the colours of a cube, slice beside slice, each mixed with the others as by a grade.
inline Image ColourTable(uint32_t side) {
  return Paint(side * side, side, {3, 255}, [&](uint32_t x, uint32_t y, int c) {
    const std::array<uint32_t, 3> rgb = {x % side, y, x / side};
    return (83 * rgb[c] + 13 * rgb[(c + 1) % 3] + 4 * rgb[(c + 2) % 3]) * 255 / 100 / (side - 1);
  });
}

// A ramp in steps of `step`, through Bayer's matrix of 4×4.
inline Image Dithered(uint32_t width, uint32_t height, uint32_t step) {
  static constexpr uint32_t kBayer[] = {0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5};
  return Paint(width, height, {3, 255}, [&](uint32_t x, uint32_t y, int c) {
    const uint32_t sixteenths = c == 0 ? 5 * x : c == 1 ? 3 * y : x + 2 * y;
    return (sixteenths / step + kBayer[y % 4 * 4 + x % 4]) / 16 * step;
  });
}

// By factors in tenths, without smoothing.
inline Image Enlarged(const Image& image, uint32_t x_tenths, uint32_t y_tenths) {
  return Paint(image.info.width * x_tenths / 10, image.info.height * y_tenths / 10,
               image.info.format, [&](uint32_t x, uint32_t y, int c) {
                 return image.view().Sample(x * 10 / x_tenths, y * 10 / y_tenths, c);
               });
}

// An enlargement beside lines of text.
inline Image ImageWithInset() {
  const Image ground = Pasted(
      Paint(320, 192, {3, 255}, [](uint32_t, uint32_t, int) { return 255U; }), Text(50, 192), 0, 0);
  return Pasted(ground, Enlarged(Photograph(50, 40, {3, 255}, 3), 30, 40), 121, 17);
}

// As a JPEG decoder would leave it. The more `saturation`, in 8ths, the more pixels are clipped.
inline Image FormerJpeg(uint32_t width, uint32_t height, const ChromaSampling& sampling,
                        int channels = 3, int saturation = 2) {
  Image image = Noise(width, height, {channels, 255}, 1);
  const std::vector<PixelBuffer> planes = MakeJfifPlanes(sampling, image.view());
  for (uint32_t i = 0; i < planes.size(); ++i) {
    const PixelView plane = planes[i].view();
    const Image photo = Photograph(plane.width, plane.height, plane.format, i + 1);
    const int eighths = i == 0 ? 5 : saturation;
    CopyPixels(Paint(plane.width, plane.height, plane.format,
                     [&](uint32_t x, uint32_t y, int c) {
                       return 128 +
                              (static_cast<int>(photo.view().Sample(x, y, c)) - 128) * eighths / 8;
                     })
                   .view(),
               plane);
  }
  ConvertJfifPlanes(sampling, planes, image.view());
  return image;
}

// With yellow glyphs on its lowest rows.
inline Image Captioned(const Image& image, uint32_t rows) {
  const Image page = Page(image.info.width, image.info.height);
  return Paint(
      image.info.width, image.info.height, image.info.format, [&](uint32_t x, uint32_t y, int c) {
        const bool ink = y + rows >= image.info.height && page.view().Sample(x, y, 0) < 128;
        return ink ? (c == 2 ? 41U : 250U) : image.view().Sample(x, y, c);
      });
}

}  // namespace splaypix::core
