// The planes from which a JPEG decoder made a picture. They are cheaper to code than the picture,
// which has the noise of rounding, and mostly four times as many chroma samples.
//
// Specification: docs/spec/transforms.md, "JFIF planes".
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/base/pixels.h"

namespace splaypix::core {

// How the chroma was enlarged along one axis.
struct ChromaAxis {
  enum Filter : uint8_t { kFull, kRepeated, kSmooth };

  bool halved() const { return filter != kFull; }
  uint32_t SamplesFor(uint32_t pixels) const {
    return halved() ? (pixels + phase + 1) / 2 : pixels;
  }
  // Whether a pixel is the second of its sample's two.
  uint32_t Parity(uint32_t pixel) const { return halved() ? (pixel + phase) % 2 : 0; }
  // A pixel takes three quarters of its near sample and one of its far sample.
  uint32_t Near(uint32_t pixel) const { return halved() ? (pixel + phase) / 2 : pixel; }
  uint32_t Far(uint32_t pixel, uint32_t samples) const {
    const uint32_t near = Near(pixel);
    if (filter != kSmooth) return near;
    return Parity(pixel) == 0 ? std::max(near, 1U) - 1 : std::min(near + 1, samples - 1);
  }

  Filter filter = kFull;
  uint8_t phase = 0;  // 1 where a crop took the first pixel of the first sample
};

struct ChromaSampling {
  static ChromaSampling Read(ByteReader& in);
  void Write(Bytes& out) const;

  bool full() const { return !x.halved() && !y.halved(); }

  ChromaAxis x, y;
  // In 16ths, by the parities. Decoders differ, and turning a picture turns these too.
  std::array<uint8_t, 4> rounding{};
};

inline bool MayBeJfif(SampleFormat format) { return format.colours() == 3 && format.maxval == 255; }

// Three images: Y with the alpha if there is one, Cb, and Cr. The photo coder does better on them
// than on one image of three channels, whose planes it expects to be alike.
std::vector<PixelBuffer> MakeJfifPlanes(const ChromaSampling& sampling, ConstPixelView block);

void ConvertJfifPlanes(const ChromaSampling& sampling, std::span<const PixelBuffer> planes,
                       PixelView block);

}  // namespace splaypix::core
