// Vitter's algorithm Λ: a prefix code that is at all times a Huffman code of the letters so far.
//
// The nodes stand in a row by falling weight, siblings side by side, and among equal weights the
// inner nodes before the leaves. A node whose weight rises slides ahead of the nodes that it has
// outgrown, taking its subtree along. The last node, of weight 0, stands for all unseen letters.
#pragma once

#include <array>
#include <cstdint>

#include "codec/entropy/bit_io.h"

namespace splaypix::core {

class VitterTree {
 public:
  static constexpr int kLetters = 257;

  VitterTree() { leaf_places_.fill(kUnseen); }

  void Write(int letter, BitWriter& out) const;
  int Read(BitReader& in) const;
  // At most 2^32 - 1 times.
  void Update(int letter);

 private:
  static constexpr int kRoot = 0;
  static constexpr int16_t kUnseen = -1;

  struct Node {
    uint32_t weight = 0;
    int16_t link = kLetters;  // a leaf's letter, or the place of an inner node's first child
    bool leaf = true;
  };

  int ZeroPlace() const { return 2 * seen_; }
  int Parent(int place) const { return pair_parents_[(place - 1) / 2]; }
  void Put(int place, Node node);
  int SlideAndIncrement(int place);

  std::array<Node, 2 * kLetters + 1> row_;
  std::array<int16_t, kLetters> pair_parents_{};
  std::array<int16_t, kLetters> leaf_places_;
  int seen_ = 0;
};

}  // namespace splaypix::core
