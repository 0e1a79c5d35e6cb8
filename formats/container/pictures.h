#pragma once

#include <functional>
#include <vector>

#include "formats/container/animation.h"

namespace splaypix::core {

// Gives a frame's whole picture, in the type and size of the first.
using PictureSource = std::function<Image(size_t frame)>;

// The animation that shows `first` and then the other pictures, each frame cut to what changed.
// Of `frames` only the delays count. Every picture is asked for now, and again when it is written.
Animation AnimationOfPictures(ConstPixelView first, std::vector<FrameControl> frames,
                              const PictureSource& source);

}  // namespace splaypix::core
