// The conversion between YCbCr and RGB of JFIF, rounded as libjpeg rounds it.
//
// Specification: docs/spec/transforms.md, "JFIF planes".
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace splaypix::core {

// JFIF's factors, in 65536ths.
inline constexpr int kRedPerCr = 91881, kBluePerCb = 116130;
inline constexpr int kGreenPerCb = -22554, kGreenPerCr = -46802;
inline constexpr int kNeutralChroma = 128;

struct Chroma {
  int cb = kNeutralChroma, cr = kNeutralChroma;
  constexpr Chroma operator+(Chroma move) const { return {cb + move.cb, cr + move.cr}; }
  constexpr bool valid() const { return ((cb | cr) & ~255) == 0; }
};

// To the neighbours of a chroma, the nearest first.
inline constexpr std::array<Chroma, 8> kChromaMoves = {
    {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, -1}, {1, -1}, {-1, 1}}};

// What is added to the luma for red, green and blue.
constexpr std::array<int, 3> ColourOffsets(Chroma chroma) {
  const int cb = chroma.cb - kNeutralChroma, cr = chroma.cr - kNeutralChroma;
  return {(kRedPerCr * cr + 32768) >> 16, (kGreenPerCb * cb + kGreenPerCr * cr + 32768) >> 16,
          (kBluePerCb * cb + 32768) >> 16};
}

// These give back what a colour was converted from, unless it was clipped.
constexpr int LumaOf(const uint8_t* rgb) {
  return (19595 * rgb[0] + 38470 * rgb[1] + 7471 * rgb[2] + 32768) >> 16;
}

template <typename Sample>
constexpr Chroma ChromaOf(const Sample* rgb) {
  constexpr int kCentre = (kNeutralChroma << 16) + 32767;
  const int red = rgb[0] - rgb[1], blue = rgb[2] - rgb[1];
  return {(32768 * blue - 11059 * red + kCentre) >> 16,
          (32768 * red - 5329 * blue + kCentre) >> 16};
}

constexpr bool IsGrey(const uint8_t* rgb) { return rgb[0] == rgb[1] && rgb[1] == rgb[2]; }

constexpr bool MayBeClipped(const uint8_t* rgb) {
  const auto extreme = [](uint8_t sample) { return static_cast<uint8_t>(sample + 1) < 2; };
  return extreme(rgb[0]) || extreme(rgb[1]) || extreme(rgb[2]);
}

// The lumas that give a colour with some chroma. There are none where low > high.
struct LumaRange {
  int low = 0, high = 255;
  constexpr int misfit() const { return std::max(low - high, 0); }
  // Of those, or else of the ones between the bounds.
  constexpr int Nearest(int luma) const {
    return std::clamp(std::clamp(luma, std::min(low, high), std::max(low, high)), 0, 255);
  }
};

// What a colour's samples may have been before they were clipped.
class LumaBounds {
 public:
  constexpr explicit LumaBounds(const uint8_t* rgb) {
    constexpr int kAnyOvershoot = 1024;
    for (int c = 0; c < 3; ++c) {
      least_[c] = rgb[c] - (rgb[c] == 0) * kAnyOvershoot;
      most_[c] = rgb[c] + (rgb[c] == 255) * kAnyOvershoot;
    }
  }

  constexpr LumaRange For(Chroma chroma) const {
    const std::array<int, 3> offsets = ColourOffsets(chroma);
    LumaRange range;
    for (int c = 0; c < 3; ++c) {
      range.low = std::max(range.low, least_[c] - offsets[c]);
      range.high = std::min(range.high, most_[c] - offsets[c]);
    }
    return range;
  }

 private:
  std::array<int, 3> least_{}, most_{};
};

constexpr LumaRange LumasFor(const uint8_t* rgb, Chroma chroma) {
  return LumaBounds(rgb).For(chroma);
}

// Whether a colour that is not clipped is the conversion of some whole Y, Cb and Cr: its
// "lattice". A quarter of all colours are.
constexpr bool OnLattice(const uint8_t* rgb) {
  const std::array<int, 3> offsets = ColourOffsets(ChromaOf(rgb));
  const int luma = rgb[1] - offsets[1];
  return luma + offsets[0] == rgb[0] && luma + offsets[2] == rgb[2];
}

}  // namespace splaypix::core
