// Takes from a block's photo tiles what the photo coder would waste time or bits on: a constant
// alpha, grey stored as colour, and gaps between the values in use. Colour under zero alpha is data
// like any other.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/base/pixels.h"
#include "codec/planes/value_table.h"

namespace splaypix::core {

class SampleMap {
 public:
  static SampleMap Find(ConstPixelView image, std::span<const Rect> tiles);
  static SampleMap Read(ByteReader& in, SampleFormat format);
  void Write(Bytes& out) const;

  bool changes_nothing() const { return !constant_alpha_ && !grey_ && tables_.empty(); }
  SampleFormat MappedFormat() const;

  // Both views have the same size; `mapped` has MappedFormat().
  void Apply(ConstPixelView image, std::span<const Rect> tiles, PixelView mapped) const;
  void Undo(ConstPixelView mapped, std::span<const Rect> tiles, PixelView image) const;

 private:
  explicit SampleMap(SampleFormat format) : format_(format) {}

  int MappedColours() const { return grey_ ? 1 : format_.colours(); }
  bool KeepsAlpha() const { return format_.has_alpha() && !constant_alpha_; }
  const ValueTable& TableOf(int colour) const { return tables_[colour % tables_.size()]; }

  SampleFormat format_;
  std::optional<uint16_t> constant_alpha_;
  bool grey_ = false;
  std::vector<ValueTable> tables_;  // none, one for all colours, or one for each
};

}  // namespace splaypix::core
