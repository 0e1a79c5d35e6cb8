// What a guess at a block of 8-bit samples got wrong. The faults are few and lie together, so only
// the cells that hold any are gathered into an image, and the others cost the decoder no time.
//
// Specification: docs/spec/transforms.md, "Corrections".
#pragma once

#include <cstdint>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/base/pixels.h"

namespace splaypix::core {

class Corrections {
 public:
  static Corrections Find(ConstPixelView block, ConstPixelView guess);
  static Corrections Read(ByteReader& in, ConstPixelView block);
  void Write(Bytes& out) const;

  bool empty() const { return cells_.empty(); }

  // For the gathered cells, of which there must be some.
  PixelBuffer MakeInner() const;
  void Gather(ConstPixelView block, ConstPixelView guess, PixelView inner) const;
  void Correct(ConstPixelView inner, PixelView guess) const;

 private:
  explicit Corrections(ConstPixelView block);

  // Of a cell of the block, and of the place with that number in the inner image.
  Rect Bounds(size_t cell) const;

  uint32_t width_, height_, columns_;
  SampleFormat format_;
  std::vector<uint32_t> cells_;  // in rising order
};

}  // namespace splaypix::core
