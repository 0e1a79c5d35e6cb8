// The frames in the chunks of an animated PNG. This is in the core, which has no libpng, because
// version 1.0 stored those chunks as metadata and every host should play its files.
#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "formats/container/animation.h"

namespace splaypix::core {

struct ChunkView {
  std::string_view type;
  ByteSpan data;
  bool after_pixels = false;
};

inline bool IsAnimationChunkType(std::string_view type) {
  return type == "acTL" || type == "fcTL" || type == "fdAT";
}

// Null unless the chunks are those of an animation that keeps PNG's rules. Their bytes are
// borrowed, and not inflated until a frame is read. Throws where the frames are past the limits.
std::shared_ptr<Animation> FramesInChunks(const ImageInfo& image, std::span<const ChunkView> chunks,
                                          const Limits& limits);
// In the image's own chunks. Past the limits this is null too, so that the file opens as a still.
std::shared_ptr<Animation> FramesInChunks(const ImageInfo& image, const Limits& limits);

// Whether every frame can be read, so that the chunks hold nothing that the animation lacks.
bool IsWhollyReadable(const Animation& animation);

// Where an image's chunks hold an animation that is wholly readable, moves it out of them.
void LiftFrames(Image& image, const Limits& limits);

}  // namespace splaypix::core
