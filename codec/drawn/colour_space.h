// How a colour splits into the planes that are worth coding.
#pragma once

#include <array>
#include <cstdint>

#include "codec/base/pixels.h"

namespace splaypix::core::drawn {

// In the order of coding. Grey samples and palette indices are the green plane.
enum Plane : uint8_t { kAlpha, kGreen, kRed, kBlue, kPlanes };
using Samples = std::array<int, kPlanes>;

// What all drawn pixels of a block have in common, and so need not repeat.
struct Redundancy {
  bool constant_alpha = false;
  bool grey = false;     // red and blue equal green
  bool doubled = false;  // 16-bit samples are 8-bit ones times 257
  uint32_t alpha = 0;    // where it is constant
};

class ColourSpace {
 public:
  ColourSpace(SampleFormat format, const Redundancy& redundancy)
      : maxval_(static_cast<int>(redundancy.doubled ? 255 : format.maxval)),
        mask_(maxval_ > 255 ? 0xFFFF : 0xFF),
        first_(format.has_alpha() && !redundancy.constant_alpha ? kAlpha : kGreen),
        end_(format.channels >= 3 && !redundancy.grey ? kPlanes : kRed) {
    const int bits = format.deep() ? 16 : 8;
    shift_[kAlpha] = bits * (format.channels - 1);
    if (format.channels >= 3) shift_ = {shift_[kAlpha], bits, 0, 2 * bits};
    const uint64_t one = redundancy.doubled ? 257 : 1;
    for (int plane = first_; plane < end_; ++plane) factor_[plane] = one << shift_[plane];
    if (format.channels >= 3 && redundancy.grey) factor_[kGreen] += one + (one << 2 * bits);
    if (redundancy.constant_alpha) constant_ = uint64_t{redundancy.alpha} << shift_[kAlpha];
  }

  int maxval() const { return maxval_; }
  int shift(int plane) const { return shift_[plane]; }
  int mask() const { return mask_; }
  // The planes from first() to before end() are coded.
  int first() const { return first_; }
  int end() const { return end_; }
  bool has_alpha() const { return first_ == kAlpha; }
  bool has_chroma() const { return end_ == kPlanes; }

  template <typename Colour>
  int Sample(Colour colour, int plane) const {
    return static_cast<int>(colour >> shift_[plane]) & mask_;
  }

  // Planes that are not coded have no effect.
  template <typename Colour>
  Colour Pack(const Samples& samples) const {
    uint64_t colour = constant_;
    for (int plane = 0; plane < kPlanes; ++plane) colour += factor_[plane] * samples[plane];
    return static_cast<Colour>(colour);
  }

  // Whether the colour has what all drawn pixels have in common.
  template <typename Colour>
  bool Holds(Colour colour) const {
    Samples samples;
    for (int plane = 0; plane < kPlanes; ++plane) samples[plane] = Sample(colour, plane);
    return Pack<Colour>(samples) == colour;
  }

 private:
  int maxval_, mask_, first_, end_;
  std::array<int, kPlanes> shift_{};
  std::array<uint64_t, kPlanes> factor_{};
  uint64_t constant_ = 0;
};

// The colour that a palette index stands for, as 8-bit RGBA. Indices past the end are greys.
inline uint32_t PaletteColour(PaletteSpan palette, uint32_t index) {
  if (index >= palette.size()) return 0xFF000000U | index * 0x010101U;
  const Rgba entry = palette[index];
  return entry.r | entry.g << 8 | entry.b << 16 | uint32_t{entry.a} << 24;
}

}  // namespace splaypix::core::drawn
