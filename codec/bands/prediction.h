// A band's codes as a weighted sum of those at the same place in earlier bands and the page before.
// Specification: docs/spec/samples.md, "Predictions".
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "codec/bands/samples.h"
#include "codec/base/bytes.h"

namespace splaypix::core::bands {

struct Term {
  static constexpr int kWeightBits = 12;
  static constexpr int32_t kOne = 1 << kWeightBits, kMostWeight = (1 << 26) - 1;

  uint32_t band = 0;
  bool page_before = false;
  int32_t weight = kOne;
};

struct Prediction {
  static constexpr size_t kMostTerms = 16;

  void Write(uint32_t band, Bytes& out) const;
  static Prediction Read(ByteReader& in, uint32_t band, bool has_page_before);

  // Gives a row of the weighted sum, without the offset. `own` has that row as `own_y`, and
  // `before` as `y`. `sums` is room to work in, and as long as `row`.
  void Predict(const Codes& own, uint32_t own_y, const Codes* before, uint32_t y,
               std::span<uint64_t> sums, uint32_t* row) const;

  std::vector<Term> terms;
  uint32_t offset = 0;  // code = residual + sum + offset, modulo 2^32
};

}  // namespace splaypix::core::bands
