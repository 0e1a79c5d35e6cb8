// The views that explain the codec, drawn over the picture.
#pragma once

#include <array>
#include <cstdint>
#include <opencv2/core/mat.hpp>
#include <string>
#include <string_view>

#include "picture.h"
#include "viewport.h"

namespace splaypix::view {

enum class Overlay : uint8_t { kNone, kPath, kTiles, kBits };
inline constexpr std::array<std::string_view, 4> kOverlayNames = {"image", "path", "tiles", "bits"};

// Returns a line that says how to read it.
std::string DrawOverlay(Overlay overlay, const Picture& picture, const Viewport& viewport,
                        cv::Mat& canvas);

// Such as "photo tile, 7.31 bpp".
std::string DescribeTileAt(const Picture& picture, cv::Point upright);

}  // namespace splaypix::view
