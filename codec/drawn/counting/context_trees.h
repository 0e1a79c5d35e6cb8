// One splayed frequency tree for each context, planted from the priors on first use.
//
// Specification: docs/spec/drawn-coder.md, "Entropy coding".
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "codec/base/made_once.h"
#include "codec/drawn/numbers.h"
#include "codec/drawn/priors/priors.h"
#include "codec/entropy/range_coder.h"
#include "codec/entropy/splay_counts.h"

namespace splaypix::core::drawn {

// Stands in for the encoder to find what coding would cost. Nothing learns from it.
struct CostMeter {
  static constexpr bool kEncodes = true;
  static constexpr int kBit = 16;

  // Close to kBit * log2(value), for values from 1 to 65535.
  static int Log(uint32_t value) {
    const int octave = Octave(value) - 1;
    return kBit * octave + static_cast<int>(value * kBit >> octave) - kBit;
  }

  uint32_t CodeRaw(uint32_t value, int count) {
    cost += kBit * count;
    return value;
  }

  int cost = 0;
};

template <typename Coder>
inline constexpr bool kLearns = !std::is_same_v<Coder, CostMeter>;

template <Table kTable>
class ContextTrees {
  static constexpr int kLetters = ShapeOf(kTable).columns;
  using Tree = SplayCounts<kLetters>;

 public:
  explicit ContextTrees(const Priors& priors) : priors_(priors) {}

  template <typename Coder>
  SPLAYPIX_HOT int Code(Coder& coder, int state, int letter) {
    if (numbers_[state] == 0) Plant(state);
    Tree& tree = trees_[numbers_[state] - 1];
    if constexpr (kLearns<Coder>) {
      if (Coder::kEncodes && priors_.lessons != nullptr) {
        ++priors_.lessons[Priors::Row<kTable>(state) + letter].uses;
      }
      return tree.Code(coder, letter);
    } else {
      coder.cost += CostMeter::Log(tree.total()) - CostMeter::Log(tree.count(letter));
      return letter;
    }
  }

  // Numbers below 8 are letters. Each further octave has two letters, and its low bits go raw.
  template <typename Coder>
  SPLAYPIX_HOT uint32_t CodeNumber(Coder& coder, int state, uint32_t number) {
    int letter = static_cast<int>(number);
    if (Coder::kEncodes && number >= 8) {
      const int raw_bits = Octave(number) - 2;
      letter = 2 * raw_bits + 2 + static_cast<int>(number >> raw_bits);
    }
    letter = Code(coder, state, letter);
    if (letter < 8) return letter;
    const int raw_bits = letter / 2 - 2;
    return (2U + letter % 2) << raw_bits | coder.CodeRaw(number & ((1U << raw_bits) - 1), raw_bits);
  }

 private:
  Tree Grow(int state) const {
    std::array<uint16_t, kLetters> counts;
    const uint8_t* row = &priors_.bytes[Priors::Row<kTable>(state)];
    for (int letter = 0; letter < kLetters; ++letter) counts[letter] = PriorCount(row[letter]);
    return Tree(counts);
  }

  // Growing the trees is a quarter of an icon's time, so those of the built-in priors are kept.
  const Tree& BuiltIn(int state) const {
    static constinit std::array<std::atomic<const Tree*>, ShapeOf(kTable).rows> kept{};
    return MakeOnce(kept[state], [&] { return Grow(state); });
  }

  [[gnu::noinline]] void Plant(int state) {
    if (trees_.empty()) trees_.reserve(std::min(ShapeOf(kTable).rows, 512));
    trees_.push_back(priors_.bytes.data() == DrawnPriors().data() ? BuiltIn(state) : Grow(state));
    numbers_[state] = static_cast<uint16_t>(trees_.size());
  }

  Priors priors_;
  std::vector<uint16_t> numbers_ = std::vector<uint16_t>(ShapeOf(kTable).rows);
  std::vector<Tree> trees_;
};

}  // namespace splaypix::core::drawn
