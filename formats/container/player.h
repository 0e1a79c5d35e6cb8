// The frames of an image in a .spz file, as they are stored and as they are shown.
#pragma once

#include <memory>
#include <optional>

#include "formats/container/canvas.h"
#include "formats/container/reader.h"

namespace splaypix::core {

class FrameChain;

// The stored frames of an image that has a timeline. It borrows the reader.
std::shared_ptr<const Animation> StoredAnimation(const SpzReader& reader, size_t image);

// Composes frames in any order; the next one in turn costs least. It also plays the frames that
// version 1.0 kept as PNG chunks, and shows a still as one frame. It borrows the reader.
class Player {
 public:
  Player(const SpzReader& reader, size_t image);
  ~Player();

  const ImageInfo& image() const { return reader_.info(image_); }
  const Timeline& timeline() const { return *timeline_; }

  // The picture is valid until the next call. Only that frame is traced. After a throw, the player
  // still gives the frames that do not depend on the damage.
  const Image& Show(size_t frame, Workers& workers, const DecodeOptions& options = {});

 private:
  size_t StartFor(size_t frame) const;
  void Rewind(Workers& workers, const DecodeOptions& options);
  void Step(size_t frame, Workers& workers, const DecodeOptions& options);

  const SpzReader& reader_;
  size_t image_;
  std::shared_ptr<const Animation> in_chunks_;
  const Timeline* timeline_;
  Timeline still_;
  std::optional<Canvas> canvas_;
  std::unique_ptr<FrameChain> chain_;
  FrameStream stream_;  // of `in_chunks_`
  std::optional<size_t> shown_;
};

}  // namespace splaypix::core
