// A splay-prefix tree that knows the weights of its words.
//
// Jones's tree splays every word that it codes, which makes it quick to adapt but restless: on
// prediction residuals it is far from the entropy. This one starts as the Huffman tree of a prior
// and counts its words. From time to time it splays those whose counts have outgrown their depth,
// and then only by the semi-rotations that shorten the code. In between it stands still, so coding
// a word is one look-up in a table.
//
// Specification: docs/spec/photo-coder.md, "Stage 0: words".
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "codec/entropy/word_code.h"

namespace splaypix::core {

class WeighedTree {
 public:
  using WordWeights = std::array<uint32_t, WordCode::kMaxWords>;

  // What the trees of one prior have in common.
  struct Start {
    // The chances of the words, in units of 2^-31.
    explicit Start(std::span<const uint32_t> prior);

    WordCode code;
    WordWeights weights{};
  };

  // `start` must outlive this.
  explicit WeighedTree(const Start& start) : code_(&start.code), weights_(start.weights) {}
  WeighedTree(const WeighedTree&) = delete;
  WeighedTree& operator=(const WeighedTree&) = delete;

  // Valid until Adapt().
  const WordCode& code() const { return *code_; }
  void Count(size_t word) { weights_[word] += kWordWeight; }
  // Splays the words that deserve it. Writer and reader must call it after the same words.
  void Adapt();

 private:
  static constexpr uint32_t kWordWeight = 16;
  using NodeWeights = std::array<uint32_t, 2 * WordCode::kMaxWords>;

  const PrefixTree<WordCode::kMaxWords>& tree() const { return code_->tree(); }
  void SumSubtrees(NodeWeights& weights) const;
  void Splay(int word, NodeWeights& weights);

  const WordCode* code_;
  WordWeights weights_;
  // Made by the first rotation: most streams of a small image are shorter than a copy takes.
  std::optional<WordCode> own_code_;
};

}  // namespace splaypix::core
