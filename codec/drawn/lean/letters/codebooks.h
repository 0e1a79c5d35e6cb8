// The trained data of lean streams: for each alphabet a set of codebooks, which are distributions
// of its letters, and for each context the codebook that usually fits it and how far to trust that.
//
// Specification: docs/spec/lean-coder.md, "Codebooks".
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/base/made_once.h"
#include "codec/drawn/lean/letters/alphabets.h"
#include "codec/entropy/splay_counts.h"
#include "codec/entropy/word_coder.h"

namespace splaypix::core::drawn::lean {

// Two sizes of tree, so that the busiest contexts take one cache line each.
inline constexpr int kFewLetters = 9;
using SmallTree = SplayCounts<kFewLetters>;
using LargeTree = SplayCounts<kNumberLetters>;

class Codebooks {
 public:
  // A codebook's weights add up to about this.
  static constexpr int kWeightBits = 16;
  // With trust t, a prior counts for as much as 2^t letters.
  static constexpr int kTrusts = 9;

  // Those of lean.bin, which tools/train_drawn makes.
  static const Codebooks& BuiltIn();

  // `file` must outlive this.
  explicit Codebooks(ByteSpan file);

  std::span<const uint32_t> Weights(int codebook) const { return books_[codebook].weights; }
  // In 256ths of a bit, by codebook.
  const uint16_t* Costs(int letter) const { return &costs_[size_t{kAll.codebook} * letter]; }

  // By context: the usual codebook, numbered within its alphabet.
  ByteSpan usual() const { return usual_; }
  int UsualCodebook(int context) const {
    return FirstOf(AlphabetOfContext(context)).codebook + usual_[context];
  }
  int Trust(int context) const { return trusts_[context]; }

  // The counts that a context starts with, to which each letter adds 32.
  static uint16_t PriorCount(uint32_t weight, int trust) {
    return static_cast<uint16_t>((weight << trust >> (kWeightBits - 5)) + 1);
  }
  template <typename Tree>
  const Tree& PriorTree(int context) const;

  const WordCoder& Words(int codebook) const;

 private:
  struct Book {
    std::vector<uint32_t> weights;
    MadeOnce<WordCoder> words;
    std::array<MadeOnce<SmallTree>, kTrusts> small_trees;
    std::array<MadeOnce<LargeTree>, kTrusts> large_trees;
  };

  std::vector<Book> books_;
  std::vector<uint16_t> costs_ = std::vector<uint16_t>(size_t{kAll.codebook} * kNumberLetters);
  ByteSpan usual_, trusts_;
};

}  // namespace splaypix::core::drawn::lean
