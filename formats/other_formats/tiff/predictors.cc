// Differences along a row: of whole samples (TIFF 6.0), or of the bytes of floats after the row is
// sorted into planes of bytes, highest first (Adobe's Technical Note 3). They are done here, so
// that deflate can do without libtiff.
#include <algorithm>
#include <cstring>

#include "formats/other_formats/tiff/rows.h"

namespace splaypix::core::tiff {
namespace {

using Row = std::span<uint8_t>;

template <typename Word>
void Difference(Row row, size_t samples, bool undo) {
  const size_t step = samples * sizeof(Word);
  const auto change = [&](size_t at) {
    Word word, left;
    std::memcpy(&word, &row[at], sizeof(Word));
    std::memcpy(&left, &row[at - step], sizeof(Word));
    word = undo ? word + left : word - left;
    std::memcpy(&row[at], &word, sizeof(Word));
  };
  if (undo) {
    for (size_t at = step; at < row.size(); at += sizeof(Word)) change(at);
  } else {
    for (size_t at = row.size() - sizeof(Word); at >= step; at -= sizeof(Word)) change(at);
  }
}

void Horizontal(const Prediction& how, Row row, bool undo) {
  const size_t size = how.sample_bytes;
  const auto swap = [&] {
    if (!how.big_endian || size == 1) return;
    for (auto at = row.begin(); at != row.end(); at += size) std::reverse(at, at + size);
  };
  swap();
  if (size == 1) Difference<uint8_t>(row, how.samples, undo);
  if (size == 2) Difference<uint16_t>(row, how.samples, undo);
  if (size == 4) Difference<uint32_t>(row, how.samples, undo);
  if (size == 8) Difference<uint64_t>(row, how.samples, undo);
  swap();
}

void FloatingPoint(const Prediction& how, Row row, bool undo, Bytes& copy) {
  if (undo) Difference<uint8_t>(row, how.samples, true);
  copy.assign(row.begin(), row.end());
  const size_t size = how.sample_bytes, count = row.size() / size;
  for (size_t plane = 0; plane < size; ++plane) {
    const size_t byte = how.big_endian ? plane : size - 1 - plane;
    if (undo) {
      for (size_t i = 0; i < count; ++i) row[i * size + byte] = copy[plane * count + i];
    } else {
      for (size_t i = 0; i < count; ++i) row[plane * count + i] = copy[i * size + byte];
    }
  }
  if (!undo) Difference<uint8_t>(row, how.samples, false);
}

void Predict(const Prediction& how, std::span<uint8_t> rows, size_t row_bytes, bool undo) {
  Bytes copy;
  for (size_t at = 0; at < rows.size(); at += row_bytes) {
    if (how.predictor == kHorizontal) Horizontal(how, rows.subspan(at, row_bytes), undo);
    if (how.predictor == kFloatingPoint)
      FloatingPoint(how, rows.subspan(at, row_bytes), undo, copy);
  }
}

}  // namespace

void ApplyPredictor(const Prediction& how, std::span<uint8_t> rows, size_t row_bytes) {
  Predict(how, rows, row_bytes, false);
}

void UndoPredictor(const Prediction& how, std::span<uint8_t> rows, size_t row_bytes) {
  Predict(how, rows, row_bytes, true);
}

}  // namespace splaypix::core::tiff
