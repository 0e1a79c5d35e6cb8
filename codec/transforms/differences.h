// Replaces each sample by its difference to one on the left, one above, or both in turn. Neither
// coder predicts an exact ramp exactly, but its differences are flat or repeat.
//
// Specification: docs/spec/transforms.md, "Differences".
#pragma once

#include <array>
#include <cstdint>

#include "codec/base/bytes.h"
#include "codec/base/pixels.h"

namespace splaypix::core {

// How many pixels to the left, and how many rows up, the sample to subtract is. 0 for none.
// Where that is outside the block, the next pixel or row takes its place.
struct Lags {
  uint32_t left = 0, up = 0;

  const uint8_t* RowAbove(ConstPixelView block, uint32_t y, const uint8_t* otherwise) const {
    return up == 0 || y == 0 ? otherwise : block.Row(y - (y >= up ? up : 1));
  }
};

class Differences {
 public:
  Differences(ConstPixelView block, Lags lags);
  static Differences Read(ByteReader& in, SampleFormat format);
  void Write(Bytes& out) const;

  // Differences wrap round at a power of two.
  SampleFormat InnerFormat() const;

  // Both views have the same size; `inner` has InnerFormat().
  void Apply(ConstPixelView block, PixelView inner) const;
  void UndoInPlace(PixelView pixels) const;

 private:
  explicit Differences(SampleFormat format) : format_(format) {}

  Bytes RowOfOrigins(uint32_t width) const;

  SampleFormat format_;
  Lags lags_;
  // Stands for the pixels outside. It is the block's first, so a constant channel stays constant.
  std::array<uint16_t, 4> origin_{};
};

}  // namespace splaypix::core
