// A static Huffman code, and the table of counts from which a decoder rebuilds it.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/entropy/bit_io.h"
#include "codec/entropy/prefix_tree.h"

namespace splaypix::core {

// How often each letter occurs.
using LetterCounts = std::vector<uint32_t>;

LetterCounts CountBytes(ByteSpan bytes);

// Lists the letters that occur: how many, and then the gap before each and its count.
void WriteCounts(const LetterCounts& counts, BitWriter& out);
LetterCounts ReadCounts(size_t alphabet, BitReader& in);

class HuffmanCode {
 public:
  static constexpr int kMaxLetters = 1024;

  // Takes 2 to kMaxLetters counts. Letters that do not occur get no code, but every code has at
  // least one bit, so that a few bits cannot stand for endless letters.
  explicit HuffmanCode(const LetterCounts& counts);

  void Write(int letter, BitWriter& out) const {
    out.Put(codes_[letter].bits, codes_[letter].length);
  }
  int Read(BitReader& in) const { return letters_[tree_.Read(in)]; }

 private:
  using Tree = PrefixTree<kMaxLetters>;

  Tree tree_;
  std::vector<uint16_t> letters_;  // of the tree's leaves
  std::vector<Tree::Code> codes_;
};

}  // namespace splaypix::core
