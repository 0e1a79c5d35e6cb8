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
#include <span>

#include "codec/entropy/bit_io.h"
#include "codec/entropy/prefix_tree.h"

namespace splaypix::core {

class WeighedTree {
 public:
  static constexpr int kMaxWords = 256;
  // Codes up to this long are found in one look-up.
  static constexpr int kTableBits = 11;

  // The prior gives the chances of 2 to kMaxWords words, in units of 2^-31.
  explicit WeighedTree(std::span<const uint32_t> prior);

  void Count(size_t word) { weights_[word] += kWordWeight; }

  // The first bit is the lowest. Only for a word whose Depth() is at most kMaxBitsAtOnce.
  uint64_t Code(size_t word) const { return codes_[word]; }

  // Counts a word and writes its code, however long.
  void Write(int word, BitWriter& out) {
    Count(word);
    if (Depth(word) <= kMaxBitsAtOnce) return out.Put(Code(word), Depth(word));
    tree_.Write(word, out);
  }

  // `in` has kTableBits available. After a longer code it is refilled.
  size_t Read(BitReader& in) {
    const Entry& entry = table_[in.Peek(kTableBits)];
    const int length = entry.length;
    size_t word = entry.target;
    in.Skip(length);
    if (length == 0) [[unlikely]] {
      in.Skip(kTableBits);
      int node = static_cast<int>(word);
      while (!tree_.IsLeaf(node)) node = tree_.Child(node, in.Bit());
      word = tree_.Letter(node);
      in.Refill();
    }
    Count(word);
    return word;
  }

  // Splays the words that deserve it. Writer and reader must call it after the same words.
  void Adapt();

  int Depth(int word) const { return lengths_[word]; }

 private:
  static constexpr uint32_t kWordWeight = 16;
  using NodeWeights = std::array<uint32_t, 2 * kMaxWords>;

  // A word and the length of its code; or 0, and the inner node that is kTableBits deep.
  struct Entry {
    uint8_t length, target;
  };

  void SumSubtrees(NodeWeights& weights) const;
  void Splay(int word, NodeWeights& weights);
  // Brings the tables up to date for all that is under a node.
  void Relabel(int node, uint64_t code, int length);

  PrefixTree<kMaxWords> tree_;
  std::array<uint32_t, kMaxWords> weights_;
  std::array<uint64_t, kMaxWords> codes_;
  std::array<uint16_t, kMaxWords> lengths_;
  std::array<Entry, 1 << kTableBits> table_;
};

}  // namespace splaypix::core
