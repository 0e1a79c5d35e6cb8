// Codes a dynamic block's header against its prediction: "Headers" in docs/spec/exact.md.
#pragma once

#include <algorithm>
#include <array>

#include "formats/exact/adaptive.h"
#include "formats/exact/deflate/code_lengths.h"

namespace splaypix::core::deflate {

template <typename Coder>
class HeaderModel {
 public:
  explicit HeaderModel(Coder& coder) : coder_(coder) {}

  // `actual` is what the encoder sends; the decoder ignores it.
  CodeHeader Code(const CodeHeader& actual, CodeHeader predicted) {
    if (as_predicted_.Code(coder_, actual == predicted)) return predicted;
    const ByteSpan none;
    constexpr bool kKnown = Coder::kEncodes;
    CodeHeader header;
    CodeLengths(kKnown ? actual.literal_lengths() : none, predicted.literal_lengths(),
                {257, kLiteralSymbols, kLongestCode}, literals_, header.lengths);
    header.literal_count = header.lengths.size();
    CodeLengths(kKnown ? actual.distance_lengths() : none, predicted.distance_lengths(),
                {1, kDistanceSymbols, kLongestCode}, distances_, header.lengths);
    for (size_t at = 0; at < header.lengths.size(); at += header.runs.back().count) {
      const LengthRun run = kKnown ? actual.runs[header.runs.size()] : LengthRun{};
      header.runs.push_back(CodeRun(run, header, at));
    }
    CodeLengths(actual.run_lengths, PredictRunLengths(header.runs),
                {4, kRunSymbols, kLongestRunCode}, runs_, header.run_lengths);
    return header;
  }

 private:
  struct Bounds {
    size_t fewest, most;
    int longest;
  };

  struct LengthModels {
    AdaptiveBit same_count;
    AdaptiveNumber count;
    // By whether the prediction is 0, and whether the last length was as predicted.
    std::array<std::array<AdaptiveBit, 2>, 2> same;
    AdaptiveBit longer;
    std::array<AdaptiveNumber, 2> change;
  };

  void CodeLengths(ByteSpan actual, ByteSpan predicted, Bounds bounds, LengthModels& models,
                   Bytes& out) {
    size_t count = predicted.size();
    if (!models.same_count.Code(coder_, actual.size() == count)) {
      count = bounds.fewest +
              models.count.Code(coder_, actual.size() - bounds.fewest, bounds.most - bounds.fewest);
    }
    bool same = true;
    for (size_t i = 0; i < count; ++i) {
      const int length = i < actual.size() ? actual[i] : 0;
      int coded = i < predicted.size() ? predicted[i] : 0;
      const bool unused = coded == 0;
      same = models.same[unused][same].Code(coder_, length == coded);
      if (!same) {
        const bool longer = unused || models.longer.Code(coder_, length > coded);
        const int change =
            1 + models.change[unused].Code(coder_, std::abs(length - coded) - 1, kLongestCode);
        coded += longer ? change : -change;
      }
      if (coded < 0 || coded > bounds.longest) ThrowDamaged("a code length is out of range");
      out.push_back(coded);
    }
  }

  LengthRun CodeRun(LengthRun actual, const CodeHeader& header, size_t at) {
    const LengthRun predicted = PredictRun(header, at);
    const auto kind_of = [](LengthRun run) { return std::max(run.symbol - 15, 0); };
    const int context = kind_of(predicted);
    if (same_run_[context].Code(coder_, actual == predicted)) return predicted;
    const auto kind = static_cast<uint8_t>(run_kind_[context].Code(coder_, kind_of(actual), 3));
    if (kind == 0) return {header.lengths[at]};
    LengthRun run{static_cast<uint8_t>(15 + kind)};
    run.count = run.least_count() + run_count_[kind].Code(coder_, actual.count - run.least_count(),
                                                          (1U << run.extra_bits()) - 1);
    return run;
  }

  Coder& coder_;
  AdaptiveBit as_predicted_;
  LengthModels literals_, distances_, runs_;
  std::array<AdaptiveBit, 4> same_run_;
  std::array<AdaptiveNumber, 4> run_kind_, run_count_;
};

}  // namespace splaypix::core::deflate
