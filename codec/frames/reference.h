// What a frame is predicted from: the pixels that were last stored at each place of the canvas.
//
// Specification: docs/spec/animation.md, "The reference".
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/base/pixels.h"

namespace splaypix::core::frames {

// The bytes of a pixel that lets the reference show through. The first pixel_bytes() count.
using Hole = std::array<uint8_t, 8>;

// Indices are kept with their colours, so that a frame with any palette can be predicted.
class Reference {
 public:
  // All zeros at first.
  Reference(uint32_t width, uint32_t height, SampleFormat format, bool indexed);

  uint32_t width() const { return width_; }
  uint32_t height() const { return height_; }
  bool indexed() const { return indexed_; }

  // The palette of the pixels that are fetched and stored from now on.
  void SetPalette(PaletteSpan palette);
  PaletteSpan palette() const { return PaletteSpan(palette_).first(palette_size_); }

  // These may reach outside the canvas, which reads as zeros and is not written.
  void Fetch(int64_t x, int64_t y, PixelView out);
  void Store(Rect place, ConstPixelView pixels, const std::optional<Hole>& hole);
  // Takes a whole canvas of RGBA pixels, at the reference's maxval or for indices at 255.
  void StoreColours(ConstPixelView rgba);

  // Of an indexed pixel: the index that it had before its last change, and a bit for each of the
  // last eight frames that covered it, set where that changed it.
  struct Past {
    uint8_t older = 0, changes = 0;
  };
  Past PastAt(uint64_t x, uint64_t y) const {
    return x < width_ && y < height_ ? past_[y * width_ + x] : Past{};
  }
  void ForgetPast();

 private:
  struct Match {
    uint32_t colour = 0, generation = 0;
    uint8_t index = 0;
  };

  uint8_t Nearest(uint32_t colour);
  void StoreIndices(size_t at, const uint8_t* indices, size_t count, int hole);

  uint32_t width_, height_;
  SampleFormat format_;
  bool indexed_;
  Bytes samples_;
  std::vector<uint32_t> colours_;  // an Rgba's bytes
  std::vector<Past> past_;
  std::array<Rgba, 256> palette_{};
  std::array<uint32_t, 256> packed_palette_{};
  size_t palette_size_ = 0;
  std::vector<Match> matches_;  // a cache for Nearest(), valid for one generation of the palette
  uint32_t generation_ = 0;
};

}  // namespace splaypix::core::frames
