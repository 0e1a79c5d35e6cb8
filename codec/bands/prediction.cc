#include "codec/bands/prediction.h"

#include <algorithm>

namespace splaypix::core::bands {

void Prediction::Write(uint32_t band, Bytes& out) const {
  AppendVarint(out, terms.size());
  for (const Term& term : terms) {
    AppendVarint(out, 2 * (band - term.band) + (term.page_before ? 1 : 0));
    AppendVarint(out, Fold(term.weight));
  }
  AppendVarint(out, Fold(static_cast<int32_t>(offset)));
}

Prediction Prediction::Read(ByteReader& in, uint32_t band, bool has_page_before) {
  Prediction prediction;
  prediction.terms.resize(in.Varint(kMostTerms));
  for (Term& term : prediction.terms) {
    const auto source = static_cast<uint32_t>(in.Varint(2 * band + 1));
    term = {band - source / 2, source % 2 != 0,
            static_cast<int32_t>(Unfold(in.Varint(Fold(Term::kMostWeight))))};
    if (source == 0 || (term.page_before && !has_page_before)) {
      ThrowDamaged("a band is predicted from one that is not there");
    }
  }
  prediction.offset = static_cast<uint32_t>(Unfold(in.Varint(UINT32_MAX)));
  return prediction;
}

void Prediction::Predict(const Codes& own, uint32_t own_y, const Codes* before, uint32_t y,
                         std::span<uint64_t> sums, uint32_t* row) const {
  const size_t width = sums.size();
  if (terms.empty()) {
    std::fill_n(row, width, 0);
    return;
  }
  // Every vector unit can widen a product of unsigned numbers. So each code is lifted by 2^31, or
  // for a negative weight mirrored to 2^31 - 1 - code, and the start makes up for that.
  uint64_t start = Term::kOne / 2;
  for (const Term& term : terms) {
    start -= Magnitude(term.weight) * (term.weight < 0 ? 0x7FFFFFFFU : 0x80000000U);
  }
  std::fill(sums.begin(), sums.end(), start);
  for (const Term& term : terms) {
    const int32_t* const codes =
        term.page_before ? before->Row(term.band, y) : own.Row(term.band, own_y);
    const uint32_t flip = term.weight < 0 ? 0x7FFFFFFFU : 0x80000000U;
    const auto weight = static_cast<uint32_t>(Magnitude(term.weight));
    for (size_t x = 0; x < width; ++x) sums[x] += uint64_t{codes[x] ^ flip} * weight;
  }
  for (size_t x = 0; x < width; ++x) row[x] = static_cast<uint32_t>(sums[x] >> Term::kWeightBits);
}

}  // namespace splaypix::core::bands
