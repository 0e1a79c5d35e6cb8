// The frames of an animation, as they travel between the file formats. Their pixels come one frame
// at a time, so that memory does not grow with their number.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "codec/base/workers.h"
#include "formats/container/image.h"

namespace splaypix::core {

// What becomes of a frame's rectangle before the next frame is drawn. The numbers are PNG's.
enum class Disposal : uint8_t { kKeep, kClear, kRestore };

struct FrameControl {
  Rect bounds;  // on the canvas, which has the image's size. Only a GIF's may reach past it.
  uint16_t delay_numerator = 0, delay_denominator = 100;  // in seconds; 0 stands for 100
  Disposal disposal = Disposal::kKeep;
  bool blends = false;         // over the canvas, instead of replacing it
  uint64_t chunks_before = 0;  // of the image's chunks, those that a PNG has before this frame
  bool operator==(const FrameControl&) const = default;

  uint32_t ticks_per_second() const { return delay_denominator == 0 ? 100 : delay_denominator; }
  double seconds() const { return static_cast<double>(delay_numerator) / ticks_per_second(); }
};

// All of an animation but its pixels.
struct Timeline {
  std::vector<FrameControl> frames;  // at least one
  uint32_t plays = 0;                // 0 is for ever
  bool starts_with_image = true;     // otherwise the image is only for programs that show a still
  // The frames are 8-bit indices, each with its own palette. Otherwise they have the image's type.
  bool own_palettes = false;
  uint64_t chunks_before = 0;  // as in a frame, for PNG's acTL chunk
  bool operator==(const Timeline&) const = default;

  // The first frame whose pixels are not the image's.
  size_t first_own_frame() const { return starts_with_image ? 1 : 0; }
  uint64_t own_pixels() const {
    uint64_t sum = 0;
    for (size_t i = first_own_frame(); i < frames.size(); ++i) {
      sum += uint64_t{frames[i].bounds.width} * frames[i].bounds.height;
    }
    return sum;
  }
  double seconds() const {
    double sum = 0;
    for (const FrameControl& frame : frames) sum += frame.seconds();
    return sum;
  }
};

// Each call gives the next frame's rectangle, from first_own_frame() on. Its only chunks are PLTE
// and tRNS, in that order.
using FrameStream = std::function<Image()>;

struct Animation : Timeline {
  // Borrows the file that the animation was read from, and the workers.
  std::function<FrameStream(Workers&)> open;
};

// What the frames of an animation look like, without their size.
ImageInfo FrameType(const ImageInfo& image, const Timeline& timeline);

// Calls visit(control, pixels) for every frame of an animated image.
void ForEachFrame(const Image& image, Workers& workers,
                  const std::function<void(const FrameControl&, const Image&)>& visit);

// Throws Fault::kLimit where the machine cannot address the samples.
Image BlankImage(ImageInfo type, uint32_t width, uint32_t height);

}  // namespace splaypix::core
