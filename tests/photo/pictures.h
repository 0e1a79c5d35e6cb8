// Seeded pictures for the tests of the main path.
#pragma once

#include <cstdint>
#include <functional>

#include "codec/base/level.h"
#include "formats/container/image.h"

namespace splaypix::core {

inline constexpr Level kLevels[] = {Level::kFast, Level::kDefault, Level::kMax};

// `sample` gets x, y and the channel.
Image Paint(uint32_t width, uint32_t height, SampleFormat format,
            const std::function<uint32_t(uint32_t, uint32_t, int)>& sample);

Image Blank(const Image& like);
Image Noise(uint32_t width, uint32_t height, SampleFormat format, uint32_t seed);
// Only 0 and maxval.
Image Extremes(uint32_t width, uint32_t height, SampleFormat format, uint32_t seed);
// Hills, edges and a little grain.
Image Photograph(uint32_t width, uint32_t height, SampleFormat format, uint32_t seed);
// Lines of glyphs on white.
Image Page(uint32_t width, uint32_t height);
// Grain that grows from left to right, on two tiles that are cut short.
Image Grainy(SampleFormat format);
// Flat ground, stripes, and a shaded sprite that repeats with flaws. Samples are `step` apart, and
// alpha is constant unless it is negative.
Image Drawing(SampleFormat format, uint32_t step = 1, bool grey = false, int alpha = -1);

}  // namespace splaypix::core
