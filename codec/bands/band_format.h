// Pixels of any number of bands of any type of number. docs/spec/samples.md specifies them.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>

#include "codec/base/pixels.h"

namespace splaypix::core {

inline constexpr uint32_t kMaxBands = 4096;

// The numbers of both are part of the format.
enum class SampleType : uint8_t { kUnsigned, kSigned, kFloat };
// What the first bands stand for. Any after those, and after alpha, are just bands.
enum class ColourModel : uint8_t { kNone, kGrey, kRgb, kCmyk, kLab };

// Samples are interleaved and in the machine's order. Each takes the least of 1, 2, 4 or 8 bytes
// that holds its bits: an unsigned one has zeros above them, a signed one copies of its sign.
struct BandFormat {
  SampleType type = SampleType::kUnsigned;
  int bits = 8;        // integers 1 to 64; IEEE floats 16, 32 or 64
  uint32_t bands = 1;  // 1 to kMaxBands
  ColourModel model = ColourModel::kNone;
  bool alpha = false;  // the band after the model's is alpha, not premultiplied

  uint32_t colours() const {
    constexpr uint32_t kColours[] = {0, 1, 3, 4, 3};
    return kColours[static_cast<int>(model)];
  }
  size_t sample_bytes() const { return std::bit_ceil((static_cast<unsigned>(bits) + 7) / 8); }
  size_t pixel_bytes() const { return sample_bytes() * bands; }
  // The format of views of such pixels, which see a pixel as so many bytes.
  SampleFormat as_bytes() const { return {static_cast<int>(pixel_bytes()), 255}; }

  // Lab's a and b have a sign in any type that fills its bytes.
  bool has_sign(uint32_t band) const {
    const bool chroma = model == ColourModel::kLab && (band == 1 || band == 2);
    return type == SampleType::kSigned || (type == SampleType::kUnsigned && chroma &&
                                           static_cast<size_t>(bits) == 8 * sample_bytes());
  }

  bool valid() const {
    const bool sized = type == SampleType::kFloat ? bits == 16 || bits == 32 || bits == 64
                                                  : bits >= 1 && bits <= 64;
    return sized && type <= SampleType::kFloat && model <= ColourModel::kLab && bands >= 1 &&
           bands <= kMaxBands && bands >= colours() + alpha && (!alpha || colours() > 0);
  }
  bool operator==(const BandFormat&) const = default;
};

// What valid() asks, for messages.
inline constexpr const char* kRuleOfBands =
    "an image has 1 to 4096 bands, enough for its colours and alpha, of integers of 1 to 64 bits "
    "or floats of 16, 32 or 64";

// Such as "7 bands of 32-bit floats".
inline std::string Describe(const BandFormat& format) {
  constexpr const char* kTypes[] = {"unsigned integers", "signed integers", "floats"};
  constexpr const char* kModels[] = {"", "", " (RGB)", " (CMYK)", " (Lab)"};
  return std::to_string(format.bands) + (format.bands == 1 ? " band of " : " bands of ") +
         std::to_string(format.bits) + "-bit " + kTypes[static_cast<int>(format.type)] +
         kModels[static_cast<int>(format.model)];
}

}  // namespace splaypix::core
