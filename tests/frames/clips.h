// Generated animations, for the tests, the golden files and the fuzzers' seeds.
#pragma once

#include <string>
#include <vector>

#include "formats/container/animation.h"
#include "formats/container/writer.h"
#include "tests/files/fixtures.h"

namespace splaypix::fixtures {

// `frames` are those from first_own_frame() on.
Image Animate(Image image, core::Timeline timeline, std::vector<Image> frames);

// Frames of any size, content, disposal and blending, with the type and palette of `image`.
Image RandomClip(Image image, uint32_t seed, size_t frames = 6);
// Noise that scrolls by (3, 5) a frame behind a still sprite.
Image ScrollingClip(uint32_t width, uint32_t height, core::SampleFormat format, size_t frames);
// A GIF whose dither changes here and there, with holes elsewhere; or only in most other places.
Image DitheredClip(size_t frames, bool leaves_some_solid = false);

struct NamedClip {
  std::string name;
  Image image;
};
// Between them they need every method.
std::vector<NamedClip> Clips();

// With a key frame as soon as the frames have outgrown the last.
Bytes EncodeClip(const Image& image, core::Level level = core::Level::kDefault);

// Every frame as it is stored, and every picture as it is shown.
std::vector<Bytes> FramesOf(const Image& image);
std::vector<Bytes> PicturesOf(const Image& image);

// As an animated PNG, or a GIF.
Bytes FileOf(Image image, core::SourceFormat format);

}  // namespace splaypix::fixtures
