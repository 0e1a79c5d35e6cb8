// Images to a .spz file. docs/spec/container.md gives the layout.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "codec/base/bytes.h"
#include "codec/base/level.h"
#include "codec/base/workers.h"
#include "codec/classic/classic_image.h"
#include "formats/container/animation.h"
#include "formats/container/image.h"
#include "formats/container/progress.h"

namespace splaypix::core {

struct WriteOptions {
  Level level = Level::kDefault;
  uint32_t near = 0;  // see Coding
  Limits limits;      // what a reader with these limits would refuse is not written
  Progress progress;
  std::optional<ClassicOptions> classic;  // the papers' pipeline instead of the main path
  ByteSpan exact_record = {};             // empty for none; see formats/exact/
  uint32_t earlier_near = 0;  // the most by which the pixels differ from their source already
  // The bytes of frames before which damage alone calls for no key frame.
  uint64_t least_key_distance = 256 << 10;
  // Lets an image be predicted from the one before, where that has the same size and type.
  bool use_page_before = false;
};

// An image whose rows the caller owns. `pixels` has the size and format that `info` gives.
struct ImageRef {
  const ImageInfo& info;
  ConstPixelView pixels;
  const Animation* animation = nullptr;
};

// Takes the file's bytes in order. It may be called on any of the working threads, but on one at a
// time. What it throws ends the writing.
using ByteSink = std::function<void(ByteSpan)>;

// Hands each block to `sink` as it is finished, holding at most two per thread. The bytes do not
// depend on `workers`. After a throw the sink may have had a part of the file.
void WriteSpz(std::span<const ImageRef> images, const WriteOptions& options, Workers& workers,
              const ByteSink& sink);
void WriteSpz(std::span<const Image> images, const WriteOptions& options, Workers& workers,
              const ByteSink& sink);

// Writes a file of which the caller has one image at a time. The bytes are those of WriteSpz(). It
// holds a copy of the last image if the next may use that, and tells the progress of each image by
// itself. `options` and `workers` must outlive it, and it cannot be used after a throw.
class PageWriter {
 public:
  PageWriter(const WriteOptions& options, Workers& workers, ByteSink sink);
  ~PageWriter();

  // The file is complete once an image has been added as the `last`.
  void Add(const ImageRef& image, bool last);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// The whole file for one image.
Bytes EncodeSpz(const Image& image, const WriteOptions& options, Workers& workers);

}  // namespace splaypix::core
