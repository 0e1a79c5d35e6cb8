// From a picture's samples to what a screen can show.
#pragma once

#include <array>
#include <cstdint>
#include <opencv2/core/mat.hpp>
#include <string_view>

#include "picture.h"

namespace splaypix::view {

// U and V are R - G and B - (R + G) / 2: with green, the planes that the photo coder mostly uses.
enum class Plane : uint8_t { kAll, kRed, kGreen, kBlue, kU, kV, kAlpha };
inline constexpr std::array<std::string_view, 7> kPlaneNames = {"image", "red", "green", "blue",
                                                                "u",     "v",   "alpha"};

// The stored values that are shown as black and as white.
struct Window {
  double low = 0, high = 255;
  bool operator==(const Window&) const = default;
};

// From the darkest to the brightest colour sample. Of bands, without a value at either end that
// lies far from all others, as one for "no data" does.
Window UsedRange(const Picture& picture);
// All that the type allows. Of bands, all the finite values that are shown.
Window WholeRange(const Picture& picture);

// 8-bit grey, BGR or premultiplied BGRA, at the picture's size. NaN is transparent.
cv::Mat Shade(const Picture& picture, Plane plane, Window window);

}  // namespace splaypix::view
