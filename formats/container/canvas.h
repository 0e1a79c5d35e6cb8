// Puts frames together into the pictures that a viewer shows.
//
// Specification: docs/spec/animation.md, "Composing".
#pragma once

#include <optional>

#include "formats/container/animation.h"

namespace splaypix::core {

// The part of a rectangle that lies on the canvas. It may be empty.
Rect Clip(Rect bounds, const ImageInfo& canvas);

class Canvas {
 public:
  // Transparent at first. It is RGBA, at the image's maxval or for indices at 255.
  explicit Canvas(const ImageInfo& image);

  const Image& picture() const { return picture_; }

  // Disposes of the last frame first, unless that has been done.
  void Draw(const FrameControl& control, const ImageInfo& type, ConstPixelView pixels);
  void Dispose();

  // Forgets all frames, and shows an image of the canvas's size, or nothing.
  void Reset(const Image* image = nullptr);

 private:
  Image picture_;
  Disposal disposal_ = Disposal::kKeep;
  Rect drawn_;
  std::optional<PixelBuffer> covered_;
};

// The colours of an image, in the format of its canvas.
Image ToRgba(const Image& image);

// The same 8-bit RGBA colours as indices, unless there are more than 256.
std::optional<Image> ToIndices(ConstPixelView rgba);

}  // namespace splaypix::core
