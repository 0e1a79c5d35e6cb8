// The images that pieces refer to by number: those of the file, and then the first one's frames.
#pragma once

#include <span>

#include "formats/container/animation.h"

namespace splaypix::core {

class Subjects {
 public:
  explicit Subjects(std::span<const Image> images) : images_(images), next_(images.size()) {}

  size_t count() const {
    const Animation* animation = images_[0].animation.get();
    return images_.size() +
           (animation ? animation->frames.size() - animation->first_own_frame() : 0);
  }

  // Frames are decoded one after the other, so each lasts only until a later one is asked for.
  const Image& operator[](size_t number) {
    if (number < images_.size()) return images_[number];
    if (number >= count() || number + 1 < next_) ThrowDamaged("it takes the frames out of order");
    if (!stream_) stream_ = images_[0].animation->open(workers_);
    for (; next_ <= number; ++next_) frame_ = stream_();
    return frame_;
  }

 private:
  std::span<const Image> images_;
  Workers workers_;
  FrameStream stream_;
  Image frame_;
  size_t next_;
};

}  // namespace splaypix::core
