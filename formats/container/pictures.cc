#include "formats/container/pictures.h"

#include <algorithm>
#include <iterator>
#include <utility>

namespace splaypix::core {
namespace {

// One pixel where nothing changed.
Rect ChangedArea(ConstPixelView before, ConstPixelView after) {
  const size_t bytes = after.row_bytes(), pixel_bytes = after.format.pixel_bytes();
  size_t left = bytes, right = 0;
  uint32_t top = after.height, bottom = 0;
  for (uint32_t y = 0; y < after.height; ++y) {
    const uint8_t *old = before.Row(y), *row = after.Row(y);
    if (std::memcmp(old, row, bytes) == 0) continue;
    top = std::min(top, y), bottom = y;
    left = static_cast<size_t>(std::mismatch(row, row + left, old).first - row);
    size_t last = bytes - 1;
    while (last > right && row[last] == old[last]) --last;
    right = last;
  }
  if (top > bottom) return {0, 0, 1, 1};
  const auto x = static_cast<uint32_t>(left / pixel_bytes);
  return {x, top, static_cast<uint32_t>(right / pixel_bytes) + 1 - x, bottom + 1 - top};
}

}  // namespace

Animation AnimationOfPictures(ConstPixelView first, std::vector<FrameControl> frames,
                              const PictureSource& source) {
  std::vector<Rect> bounds = {{0, 0, first.width, first.height}};
  for (Image last; bounds.size() < frames.size();) {
    Image picture = source(bounds.size());
    bounds.push_back(
        ChangedArea(bounds.size() == 1 ? first : std::as_const(last).view(), picture.view()));
    last = std::move(picture);
  }
  Animation animation;
  animation.frames = std::move(frames);
  for (size_t i = 0; i < bounds.size(); ++i) animation.frames[i].bounds = bounds[i];
  animation.open = [source, bounds](Workers&) {
    return [source, bounds, next = size_t{1}]() mutable {
      const Rect area = bounds[next];
      const Image picture = source(next++);
      Image frame = BlankImage(picture.info, area.width, area.height);
      CopyPixels(picture.view().Crop(area), frame.view());
      return frame;
    };
  };
  return animation;
}

}  // namespace splaypix::core
