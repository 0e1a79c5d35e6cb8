// Jones's splay arithmetic coder (CACM 31(8), 1988): adaptive letter counts in a splayed tree.
//
// Letters are leaves, and every branch knows the sum of the counts below it. A letter's share of
// the coder's range is found on the path between its leaf and the root, and the same walk counts
// it. The tree's shape has no effect on the size of the output, only on the length of that walk, so
// splaying is done where it pays: for every 16th letter, and only by those semi-rotations that
// lift a heavier branch over a lighter one. A letter costs one division.
//
// Specification: docs/spec/drawn-coder.md, "Entropy coding".
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <type_traits>

#include "codec/base/assert.h"
#include "codec/entropy/range_coder.h"

namespace splaypix::core {

// An alphabet of up to kLetters. Coding a letter adds kStep to its count, and all counts are halved
// once their total has reached kLimit: the smaller kLimit / kStep, the faster the past is
// forgotten.
template <int kLetters, uint32_t kStep = 32, uint32_t kLimit = 60000>
class SplayCounts {
  static constexpr uint32_t kSplayPeriod = 16 * kStep;
  static_assert(kLetters >= 2 && 2 * kLetters <= kLimit && kLimit + kSplayPeriod + kStep <= 65536);

 public:
  // Each of 2 to kLetters letters starts with the same count.
  explicit SplayCounts(int letters = kLetters, uint16_t count = 1) {
    std::array<uint16_t, kLetters> counts;
    counts.fill(count);
    Build(std::span(counts).first(letters));
  }

  // Starts from the counts of 2 to kLetters letters: each at least 1, in total at most kLimit.
  explicit SplayCounts(std::span<const uint16_t> counts) { Build(counts); }

  void Encode(RangeEncoder& coder, int letter) {
    SPLAYPIX_ASSERT(letter >= 0 && letter < kLetters);
    const uint64_t quantum = coder.range() / total_;
    const uint32_t size = count(letter);
    uint32_t start = 0;
    for (uint32_t branch = branch_to_[Leaf(letter)];; branch = branch_to_[branch & ~1U]) {
      start += weight_[branch & ~1U] * (branch & 1);
      weight_[branch] += kStep;
      if (branch < 2) break;
    }
    coder.Narrow(quantum * start, quantum * size);
    Counted(letter);
  }

  int Decode(RangeDecoder& coder) {
    const uint64_t quantum = coder.range() / total_;
    uint64_t offset = coder.offset();
    uint32_t node = 0, size = 0;
    do {
      const uint64_t left = quantum * weight_[node];
      const uint32_t right = offset >= left;
      offset -= left & (0 - uint64_t{right});
      size = weight_[node + right];
      weight_[node + right] = static_cast<uint16_t>(size + kStep);
      node = child_[node + right];
    } while (!IsLeaf(node));
    coder.Narrow(coder.offset() - offset, quantum * size);
    const int letter = static_cast<int>(node / 2);
    Counted(letter);
    return letter;
  }

  // Counts a letter that was coded some other way.
  void Count(int letter) {
    for (uint32_t branch = branch_to_[Leaf(letter)];; branch = branch_to_[branch & ~1U]) {
      weight_[branch] += kStep;
      if (branch < 2) break;
    }
    Counted(letter);
  }

  // For code that serves both directions.
  int Code(RangeEncoder& coder, int letter) {
    Encode(coder, letter);
    return letter;
  }
  int Code(RangeDecoder& coder, int /*letter*/) { return Decode(coder); }

  // The letter's chance is count(letter) / total().
  uint32_t count(int letter) const { return weight_[branch_to_[Leaf(letter)]]; }
  uint32_t total() const { return total_; }

  // The number of branches between the root and the letter.
  int Depth(int letter) const {
    int depth = 1;
    for (uint32_t b = branch_to_[Leaf(letter)]; b >= 2; b = branch_to_[b & ~1U]) ++depth;
    return depth;
  }

 private:
  // Inner nodes have even numbers, with the root at 0; node n owns branches n (left) and n + 1.
  // Leaves have odd numbers.
  using Index = std::conditional_t<kLetters <= 128, uint8_t, uint16_t>;
  static uint32_t Leaf(int letter) { return 2 * letter + 1; }
  static bool IsLeaf(uint32_t node) { return (node & 1) != 0; }

  void Attach(uint32_t branch, uint32_t node, uint32_t weight) {
    child_[branch] = static_cast<Index>(node);
    weight_[branch] = static_cast<uint16_t>(weight);
    branch_to_[node] = static_cast<Index>(branch);
  }

  void Build(std::span<const uint16_t> counts) {
    for (const uint16_t letter_count : counts) total_ += letter_count;
    Split(0, counts.data(), 0, static_cast<int>(counts.size()), total_);
  }

  // Puts the letters from `first` to before `end` under `node`, in order. The left side takes
  // each letter whose middle lies in the first half of `weight`; neither side stays empty.
  void Split(uint32_t node, const uint16_t* counts, int first, int end, uint32_t weight) {
    int middle = first + 1;
    uint32_t left = counts[first];
    while (middle < end - 1 && 2 * left + counts[middle] <= weight) left += counts[middle++];
    // Inner nodes are numbered in preorder.
    const uint32_t left_node = node + 2, right_node = node + 2 * (middle - first);
    Attach(node, middle - first == 1 ? Leaf(first) : left_node, left);
    Attach(node + 1, end - middle == 1 ? Leaf(middle) : right_node, weight - left);
    if (middle - first > 1) Split(left_node, counts, first, middle, left);
    if (end - middle > 1) Split(right_node, counts, middle, end, weight - left);
  }

  void Counted(int letter) {
    total_ += kStep;
    if (total_ % kSplayPeriod < kStep) Maintain(letter);
  }

  [[gnu::noinline]] void Maintain(int letter) {
    Splay(letter);
    SPLAYPIX_ASSERT(weight_[0] + weight_[1] == total_);
    if (total_ >= kLimit) total_ = static_cast<uint16_t>(Halve(0));
  }

  void Splay(int letter) {
    for (uint32_t branch = branch_to_[Leaf(letter)]; branch >= 2;) {
      const uint32_t parent = branch_to_[branch & ~1U], uncle = parent ^ 1;
      const uint32_t rising = weight_[branch], sinking = weight_[uncle];
      if (rising <= sinking) {
        branch = parent;
        continue;
      }
      const uint32_t node = child_[branch];
      Attach(branch, child_[uncle], sinking);
      Attach(uncle, node, rising);
      weight_[parent] -= rising - sinking;
      if (uncle < 2) break;
      branch = branch_to_[uncle & ~1U];
    }
  }

  // Returns the node's new weight.
  uint32_t Halve(uint32_t node) {
    for (const uint32_t branch : {node, node + 1}) {
      const uint32_t child = child_[branch];
      weight_[branch] = IsLeaf(child) ? (weight_[branch] + 1) / 2 : Halve(child);
    }
    return weight_[node] + weight_[node + 1];
  }

  uint16_t total_ = 0;
  std::array<uint16_t, 2 * kLetters - 2> weight_{};
  std::array<Index, 2 * kLetters - 2> child_{};
  std::array<Index, 2 * kLetters> branch_to_{};
};

}  // namespace splaypix::core
