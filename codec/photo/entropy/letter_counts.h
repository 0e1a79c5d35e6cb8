// The splayed counts of one Markov state at level max, and the colour memory's view of them.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "codec/entropy/splay_counts.h"
#include "codec/photo/entropy/colour_memory.h"
#include "codec/photo/models/model_data.h"

namespace splaypix::core {

class LetterCounts {
 public:
  explicit LetterCounts(std::span<const uint32_t> prior)
      : escape_(static_cast<int>(prior.size()) - 1) {
    std::array<uint16_t, LetterPrior::kMaxLetters> counts;
    std::ranges::transform(prior, counts.begin(),
                           [](uint32_t weight) { return (weight >> kPriorShift) + 1; });
    tree_ = Tree(std::span<const uint16_t>(counts.data(), prior.size()));
    CopyLeaves();
  }

  int escape() const { return escape_; }

  // A state is coded either by this alone, or by Offer() and CodeCandidate() alone.
  template <typename Coder>
  int Code(Coder& coder, int letter) {
    return tree_.Code(coder, letter);
  }

  // Sets the counts and the first value. `downwards` says that letter 1 is below the prediction.
  void Offer(int predicted, bool downwards, Candidates& sample) const {
    sample.first_value = predicted - kPlaces[downwards][0];
    sample.counts = leaves_[downwards];
    sample.rest_count = rest_;
    sample.all_counts = tree_.total();
  }

  // Where a letter stands among the candidates.
  int PlaceOf(int letter, bool downwards) const {
    return letter < first_rest() ? kPlaces[downwards][letter] : Candidates::kRest;
  }

  // Codes a letter by the weights of its candidates, counts it, and sets `sample.came`.
  template <typename Coder>
  int CodeCandidate(Coder& coder, int letter, bool downwards, Candidates& sample) {
    const uint64_t quantum = coder.range() / sample.total();
    if constexpr (Coder::kEncodes) {
      sample.came = PlaceOf(letter, downwards);
    } else {
      sample.came = FindPlace(sample, quantum, coder.offset());
    }
    coder.Narrow(quantum * sample.Before(sample.came), quantum * sample.Weight(sample.came));
    letter = sample.came == Candidates::kRest ? CodeRest(coder, letter)
                                              : kLetters[downwards][sample.came];
    Count(letter);
    return letter;
  }

 private:
  // A letter adds 8, so a tree remembers some thousands of them, and the prior is worth 512.
  static constexpr uint32_t kStep = 8;
  static constexpr int kPriorShift = LetterPrior::kWeightBits - 12;
  using Tree = SplayCounts<LetterPrior::kMaxLetters, kStep, 40000>;

  // By `downwards`: each letter's place, and each place's letter.
  static constexpr uint8_t kPlaces[2][kCandidates] = {
      {7, 8, 6, 9, 5, 10, 4, 11, 3, 12, 2, 13, 1, 14, 0, 15},
      {8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15, 0}};
  static constexpr uint8_t kLetters[2][kCandidates] = {
      {14, 12, 10, 8, 6, 4, 2, 0, 1, 3, 5, 7, 9, 11, 13, 15},
      {15, 13, 11, 9, 7, 5, 3, 1, 0, 2, 4, 6, 8, 10, 12, 14}};

  int first_rest() const { return std::min(escape_, kCandidates); }

  // Never a place without weight, whatever the offset.
  static int FindPlace(const Candidates& sample, uint64_t quantum, uint64_t offset) {
    int quarter = 0;
    for (int next = 1; next <= 4; ++next)
      quarter += quantum * sample.quarter_starts[next] <= offset;
    if (quarter == 4) return Candidates::kRest;
    offset -= quantum * sample.quarter_starts[quarter];
    int place = 4 * quarter;
    for (int next = 0; next < 3; ++next)
      place += quantum * sample.sums[4 * quarter + next] <= offset;
    return place;
  }

  template <typename Coder>
  int CodeRest(Coder& coder, int known) {
    const uint64_t quantum = coder.range() / rest_;
    uint64_t start = 0;
    int letter = first_rest();
    for (; letter < escape_; ++letter) {
      const uint64_t end = start + quantum * tree_.count(letter);
      if constexpr (Coder::kEncodes) {
        if (letter == known) break;
      } else {
        if (coder.offset() < end) break;
      }
      start = end;
    }
    coder.Narrow(start, quantum * tree_.count(letter));
    return letter;
  }

  void Count(int letter) {
    const uint32_t before = tree_.total();
    tree_.Count(letter);
    if (tree_.total() < before) return CopyLeaves();
    if (letter >= first_rest()) {
      rest_ += kStep;
      return;
    }
    for (const int downwards : {0, 1}) leaves_[downwards][kPlaces[downwards][letter]] += kStep;
  }

  void CopyLeaves() {
    rest_ = tree_.total();
    for (int letter = 0; letter < first_rest(); ++letter) {
      leaves_[0][kPlaces[0][letter]] = leaves_[1][kPlaces[1][letter]] = tree_.count(letter);
      rest_ -= tree_.count(letter);
    }
  }

  // The tree's counts in the order of the candidates, by `downwards`, and those of the rest.
  alignas(64) std::array<std::array<uint32_t, kCandidates>, 2> leaves_{};
  uint32_t rest_ = 0;
  int escape_;
  Tree tree_;
};

}  // namespace splaypix::core
