// Samples as a TIFF's strips and tiles hold them before compression: "TIFF rows" in
// docs/spec/exact.md.
#pragma once

#include <cstdint>

#include "formats/container/image.h"
#include "formats/other_formats/common/pixel_place.h"
#include "formats/other_formats/tiff/tags.h"

namespace splaypix::core::tiff {

// Both take area.height rows of row_bytes() each. PackRows() fills what no sample covers with 0.
void UnpackRows(const uint8_t* stored, const TiffRows& rows, Image& image);
void PackRows(const Image& image, const TiffRows& rows, uint8_t* stored);

// TIFF's predictors, on packed rows. A pixel has `samples` numbers of `sample_bytes` each.
struct Prediction {
  Predictor predictor = kNoPredictor;
  size_t sample_bytes = 1, samples = 1;
  bool big_endian = false;
};
void ApplyPredictor(const Prediction& how, std::span<uint8_t> rows, size_t row_bytes);
void UndoPredictor(const Prediction& how, std::span<uint8_t> rows, size_t row_bytes);

// For a fill order of 2.
void ReverseBits(std::span<uint8_t> bytes);

}  // namespace splaypix::core::tiff
