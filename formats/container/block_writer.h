// The block records of one image after another.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "codec/bands/samples.h"
#include "formats/container/writer.h"

namespace splaypix::core {

class BlockWriter {
 public:
  BlockWriter(const WriteOptions& options, Workers& workers)
      : options_(options), workers_(workers) {}

  // `near` is the image's own bound. `last` says that no other image follows.
  void StartImage(uint64_t number, const ImageInfo& info, uint32_t near, bool last);

  // The coder's bytes, then the checksum of the pixels that they decode to. Different blocks of the
  // image may be asked for at once.
  Bytes Record(size_t block, ConstPixelView pixels, const Request& request);

 private:
  const WriteOptions& options_;
  Workers& workers_;
  ImageInfo type_;  // without chunks
  std::vector<Rgba> palette_;
  uint32_t near_ = 0;
  bool keeps_page_ = false;
  // By block: this image's once it is written, and until then the last one's. Null if of no use.
  std::vector<std::unique_ptr<bands::PageBlock>> page_;
};

}  // namespace splaypix::core
