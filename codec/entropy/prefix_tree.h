// A prefix code as a binary tree: the path from the root to a leaf is the code of its letter.
//
// Jones's semi-rotation lets a node trade places with its uncle. The letters under the node then
// have codes one bit shorter, and those under the uncle one bit longer. Repeating it on the way to
// the root (a splay) halves the depth of a leaf, so letters in recent use have short codes, and no
// counts are needed.
//
//        d                d
//       / \              / \     a: the node
//      c   b     ->     c   a    b: its uncle
//     / \              / \       c: its parent
//    a   x            b   x      d: its grandparent
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "codec/entropy/bit_io.h"

namespace splaypix::core {

// A tree of n letters (1 to kCapacity) has the inner nodes 1 to n - 1, and the leaves n to 2n - 1.
// It is trivially copyable, and holds nothing until one of the Start functions is called.
template <int kCapacity>
class PrefixTree {
  static_assert(kCapacity >= 1 && kCapacity <= 32768, "nodes are numbered in 16 bits");

 public:
  static constexpr int kRoot = 1;

  // The first step from the root is the lowest bit. Steps after the 64th are not in `bits`.
  struct Code {
    uint64_t bits = 0;
    int length = 0;
  };

  // Jones's start: node i has the children 2i and 2i + 1.
  void StartBalanced(int letters) {
    letters_ = static_cast<uint16_t>(letters);
    parent_[kRoot] = 0;
    for (int node = kRoot; node < letters; ++node) Join(node, 2 * node, 2 * node + 1);
  }

  // The Huffman tree. Among equal weights a leaf is joined before an inner node, and a lower letter
  // before a higher; the lighter child is on side 0. Every child has a higher number than its
  // parent, until the first semi-rotation.
  void StartHuffman(std::span<const uint32_t> weights) {
    const auto letters = static_cast<int>(weights.size());
    letters_ = static_cast<uint16_t>(letters);
    parent_[kRoot] = 0;

    // Two queues, both by rising weight: the sorted leaves, and the inner nodes as they are made.
    std::array<uint64_t, kCapacity> leaves, inner_weights;
    for (int letter = 0; letter < letters; ++letter) {
      leaves[letter] = uint64_t{weights[letter]} << 16 | static_cast<uint64_t>(Leaf(letter));
    }
    std::sort(leaves.begin(), leaves.begin() + letters);
    int next_leaf = 0, next_inner = letters - 1;
    for (int node = letters - 1; node >= kRoot; --node) {
      uint64_t weight = 0;
      const auto take_lightest = [&] {
        if (next_leaf < letters &&
            (next_inner == node || leaves[next_leaf] >> 16 <= inner_weights[next_inner])) {
          weight += leaves[next_leaf] >> 16;
          return static_cast<int>(leaves[next_leaf++] & 0xFFFF);
        }
        weight += inner_weights[next_inner];
        return next_inner--;
      };
      const int lighter = take_lightest();
      Join(node, lighter, take_lightest());
      inner_weights[node] = weight;
    }
  }

  int letters() const { return letters_; }
  int Leaf(int letter) const { return letters_ + letter; }
  int Letter(int leaf) const { return leaf - letters_; }
  bool IsLeaf(int node) const { return node >= letters_; }
  int Child(int node, int side) const { return children_[node][side]; }
  int Parent(int node) const { return parent_[node]; }  // 0 for the root
  int Side(int node) const { return children_[parent_[node]][1] == node; }
  int Sibling(int node) const { return Child(Parent(node), Side(node) ^ 1); }

  int Depth(int node) const {
    int depth = 0;
    for (; node != kRoot; node = Parent(node)) ++depth;
    return depth;
  }

  Code CodeOf(int node) const {
    Code code;
    for (; node != kRoot; node = Parent(node), ++code.length) {
      code.bits = code.bits << 1 | static_cast<uint64_t>(Side(node));
    }
    return code;
  }

  // Writes the code of a letter, however long.
  void Write(int letter, BitWriter& out) const { WritePath(Leaf(letter), out); }

  int Read(BitReader& in) const {
    int node = kRoot;
    while (!IsLeaf(node)) node = Child(node, in.Bit());
    return Letter(node);
  }

  // Exchanges two subtrees, neither of which contains the other.
  void Exchange(int first, int second) {
    const int first_side = Side(first), second_side = Side(second);
    children_[Parent(first)][first_side] = static_cast<uint16_t>(second);
    children_[Parent(second)][second_side] = static_cast<uint16_t>(first);
    std::swap(parent_[first], parent_[second]);
  }

  // `node` is at least two steps below the root.
  void SemiRotate(int node) { Exchange(node, Sibling(Parent(node))); }

  void Splay(int letter) {
    for (int node = Leaf(letter); node != kRoot && Parent(node) != kRoot; node = Parent(node)) {
      SemiRotate(node);
    }
  }

 private:
  void Join(int node, int first, int second) {
    children_[node] = {static_cast<uint16_t>(first), static_cast<uint16_t>(second)};
    parent_[first] = parent_[second] = static_cast<uint16_t>(node);
  }

  void WritePath(int node, BitWriter& out) const {
    Code tail;
    for (; node != kRoot && tail.length < kMaxBitsAtOnce; node = Parent(node), ++tail.length) {
      tail.bits = tail.bits << 1 | static_cast<uint64_t>(Side(node));
    }
    if (node != kRoot) WritePath(node, out);
    out.Put(tail.bits, tail.length);
  }

  std::array<std::array<uint16_t, 2>, kCapacity> children_;
  std::array<uint16_t, 2 * kCapacity> parent_;
  uint16_t letters_ = 0;
};

}  // namespace splaypix::core
