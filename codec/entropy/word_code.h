// A prefix tree of words with the tables that make coding a word one look-up.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "codec/base/compiler.h"
#include "codec/entropy/bit_io.h"
#include "codec/entropy/prefix_tree.h"

namespace splaypix::core {

class WordCode {
 public:
  static constexpr int kMaxWords = 256;
  // Codes up to this long are found in one look-up.
  static constexpr int kTableBits = 11;

  // The Huffman code of 2 to kMaxWords words.
  explicit WordCode(std::span<const uint32_t> chances);

  const PrefixTree<kMaxWords>& tree() const { return tree_; }
  int Depth(int word) const { return lengths_[word]; }
  // The first bit is the lowest. Only for a word whose Depth() is at most kMaxBitsAtOnce.
  uint64_t Bits(size_t word) const { return codes_[word]; }

  void Write(int word, BitWriter& out) const {
    if (Depth(word) <= kMaxBitsAtOnce) return out.Put(Bits(word), Depth(word));
    tree_.Write(word, out);
  }

  // `in` has kTableBits available. After a longer code it is refilled.
  size_t Read(BitReader& in) const {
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
    return word;
  }

  void PrefetchForReading() const { Prefetch(table_.data(), sizeof table_); }
  void PrefetchForWriting() const {
    Prefetch(codes_.data(), sizeof codes_);
    Prefetch(lengths_.data(), sizeof lengths_);
  }

  // Lets a node trade places with its uncle.
  void SemiRotate(int node);

 private:
  // A word and the length of its code; or 0, and the inner node that is kTableBits deep.
  struct Entry {
    uint8_t length, target;
  };

  // Brings the tables up to date for all that is under a node.
  void Relabel(int node, uint64_t code, int length);

  std::array<Entry, 1 << kTableBits> table_;
  std::array<uint64_t, kMaxWords> codes_;
  std::array<uint16_t, kMaxWords> lengths_;
  PrefixTree<kMaxWords> tree_;
};

}  // namespace splaypix::core
