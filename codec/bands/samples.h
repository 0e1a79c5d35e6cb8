// Samples of any type as 64-bit words, and the planes of their codes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "codec/bands/band_format.h"
#include "codec/base/pixels.h"

namespace splaypix::core::bands {

// A sample's bits, filled up with zeros or, in a signed integer, with its sign.
using Word = uint64_t;

Word LoadSample(ConstPixelView block, const BandFormat& format, uint32_t band, uint32_t x,
                uint32_t y);
void LoadRow(ConstPixelView block, const BandFormat& format, uint32_t band, uint32_t y, Word* row);
// Drops the bits for which a sample has no room.
void StoreRow(const Word* row, const BandFormat& format, uint32_t band, uint32_t y,
              PixelView block);

// Whether any integer needs more than the format's bits.
bool ExceedsBits(ConstPixelView block, const BandFormat& format);

// A plane of codes for each band. They are not set at first.
class Codes {
 public:
  Codes() = default;
  Codes(uint32_t width, uint32_t height, uint32_t bands)
      : width_(width), height_(height), codes_(new int32_t[size_t{width} * height * bands]) {}

  bool empty() const { return codes_ == nullptr; }
  uint32_t width() const { return width_; }
  uint32_t height() const { return height_; }
  // The rows of a band follow each other without a gap.
  int32_t* Row(uint32_t band, uint32_t y) { return &codes_[(size_t{band} * height_ + y) * width_]; }
  const int32_t* Row(uint32_t band, uint32_t y) const {
    return &codes_[(size_t{band} * height_ + y) * width_];
  }

 private:
  uint32_t width_ = 0, height_ = 0;
  std::unique_ptr<int32_t[]> codes_;
};

// All that the next page may use of a block.
struct PageBlock {
  // `own_codes` is empty unless it was a band block. The samples then stand in.
  PageBlock(PixelBuffer own_pixels, const BandFormat& format, Codes own_codes);

  PixelBuffer pixels;
  Codes codes;
};

// Signed numbers as 0, -1, 1, -2 and so on.
constexpr uint64_t Fold(int64_t value) {
  return static_cast<uint64_t>(value) << 1 ^ static_cast<uint64_t>(value >> 63);
}
constexpr int64_t Unfold(uint64_t folded) {
  return static_cast<int64_t>(folded >> 1 ^ (0 - (folded & 1)));
}

// `count` is 0 to 63.
constexpr uint64_t LowBits(uint64_t value, int count) {
  return value & ((uint64_t{1} << count) - 1);
}

// Of a word that is read with sign.
constexpr uint64_t Magnitude(uint64_t word) { return word >> 63 != 0 ? 0 - word : word; }

}  // namespace splaypix::core::bands
