// Drops the rows and columns that repeat the one before, as those of an image do that was enlarged
// without smoothing.
//
// Specification: docs/spec/transforms.md, "Enlarged".
#pragma once

#include <cstdint>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/base/pixels.h"

namespace splaypix::core {

// Which lines (rows or columns) are repeats.
struct RepeatPattern {
  // One period of the pattern: 1 for a repeat.
  std::vector<uint8_t> period = {0};

  bool Repeats(uint32_t line) const { return line > 0 && period[line % period.size()] != 0; }
  uint32_t KeptOf(uint32_t lines) const;
};

struct Enlargement {
  static Enlargement Read(ByteReader& in, uint32_t width, uint32_t height);
  void Write(Bytes& out) const;

  // For the kept pixels of `block`.
  PixelBuffer MakeInner(ConstPixelView block) const;
  void Apply(ConstPixelView block, PixelView inner) const;
  void Undo(ConstPixelView inner, PixelView block) const;

  RepeatPattern columns, rows;
};

}  // namespace splaypix::core
