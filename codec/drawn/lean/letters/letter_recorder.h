// The encoder's side of the letters. They are only noted as they come, so that the entropy stage
// can be chosen, and can see them all, once a slice is complete.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "codec/base/bit_cost.h"
#include "codec/drawn/lean/letters/codebooks.h"
#include "codec/entropy/bit_io.h"

namespace splaypix::core::drawn::lean {

struct Letter {
  uint16_t context, value;
};

// How often each letter has come in one context.
struct Histogram {
  int context = 0;
  uint32_t total = 0;
  std::array<uint32_t, kNumberLetters> counts{};
  const uint32_t* prior = nullptr;  // the weights of the usual codebook
};

class LetterRecorder {
 public:
  static constexpr bool kEncodes = true, kLearns = true;

  explicit LetterRecorder(const Codebooks& codebooks) : codebooks_(codebooks) {
    histograms_.reserve(1024);
  }

  // Comes before each tile.
  void MakeRoom() {
    if (count_ + kMostLettersInTile <= room_) return;
    room_ = 4 * count_ + kMostLettersInTile;
    auto larger = std::make_unique_for_overwrite<Letter[]>(room_);
    std::copy_n(letters_.get(), count_, larger.get());
    letters_ = std::move(larger);
  }

  template <Alphabet kAlphabet>
  SPLAYPIX_HOT int Code(int context, int letter) {
    SPLAYPIX_ASSERT(letter < ShapeOf(kAlphabet).letters && count_ < room_);
    context += kFirstOf<kAlphabet>.context;
    Histogram& histogram = HistogramOf(context);
    ++histogram.counts[letter];
    ++histogram.total;
    letters_[count_++] = {static_cast<uint16_t>(context), static_cast<uint16_t>(letter)};
    return letter;
  }

  SPLAYPIX_HOT uint32_t CodeRaw(uint32_t value, int count) {
    if (count > 0) raw_.Put(value, count);
    return value;
  }

  // In 256ths of a bit, going by the prior and the letters so far.
  SPLAYPIX_HOT int Cost(int context, int letter) {
    constexpr int kPriorLetters = 16;
    constexpr int kShift = Codebooks::kWeightBits - 4;
    const Histogram& histogram = HistogramOf(context);
    return Log2Cost(uint64_t{histogram.total + kPriorLetters} << kShift) -
           Log2Cost((uint64_t{histogram.counts[letter]} << kShift) + histogram.prior[letter]);
  }

  std::span<const Letter> letters() const { return {letters_.get(), count_}; }
  // Those of the contexts that were met, or only metered.
  std::span<const Histogram> histograms() const { return histograms_; }
  BitWriter& raw() { return raw_; }

 private:
  SPLAYPIX_HOT Histogram& HistogramOf(int context) {
    if (places_[context] == 0) [[unlikely]] {
      Start(context);
    }
    return histograms_[places_[context] - 1];
  }

  [[gnu::noinline]] void Start(int context) {
    histograms_.push_back({.context = context,
                           .prior = codebooks_.Weights(codebooks_.UsualCodebook(context)).data()});
    places_[context] = static_cast<uint16_t>(histograms_.size());
  }

  const Codebooks& codebooks_;
  std::vector<uint16_t> places_ = std::vector<uint16_t>(kAll.context);
  std::vector<Histogram> histograms_;
  std::unique_ptr<Letter[]> letters_;
  size_t count_ = 0, room_ = 0;
  BitWriter raw_;
};

// Stands in for a recorder to find what letters would cost. Nothing learns from it.
struct LetterMeter {
  static constexpr bool kEncodes = true, kLearns = false;

  template <Alphabet kAlphabet>
  SPLAYPIX_HOT int Code(int context, int letter) {
    cost += recorder.Cost(kFirstOf<kAlphabet>.context + context, letter);
    return letter;
  }

  uint32_t CodeRaw(uint32_t value, int count) {
    cost += count * kCostOfBit;
    return value;
  }

  LetterRecorder& recorder;
  int cost = 0;
};

}  // namespace splaypix::core::drawn::lean
