// Verhoeff's dictionary: words of varying length and nearly equal probability, such that every
// string of letters starts with exactly one of them.
//
// It starts with the single letters, and again and again replaces the heaviest word by all its
// extensions. Van Leeuwen saw that the words which end in one letter arise in order of falling
// weight, so a plain queue per letter can stand in for a priority queue, and the time is linear.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/base/bytes.h"

namespace splaypix::core {

struct VerhoeffLimits {
  int max_words = 256;    // the single letters are words even where they are more than this
  int max_length = 16;    // 1 to 255
  int final_letter = -1;  // a letter that ends any word it is in, or -1
};

class VerhoeffDictionary {
 public:
  // The weight of a certain event.
  static constexpr uint32_t kCertain = uint32_t{1} << 31;

  // Takes the weights of 1 to 256 letters, on any scale. A letter's share is its weight times
  // kCertain over their sum, and a word's weight its prefix's times its last letter's share over
  // kCertain, both rounded down. Of equally heavy words, that with the lowest last letter is
  // extended first, and then the oldest.
  VerhoeffDictionary(std::span<const uint32_t> letter_weights, const VerhoeffLimits& limits);

  int letter_count() const { return letter_count_; }
  int node_count() const { return static_cast<int>(steps_.size()) / letter_count_; }
  int word_count() const { return static_cast<int>(weights_.size()); }

  // The parse tree, whose root is node 0. A step is the next node, or negative: then it is ~word.
  // Words are numbered in the order of their (node, letter).
  int32_t Step(int node, int letter) const { return steps_[node * letter_count_ + letter]; }

  // A word that starts with the letters that lead to `node`, for input that ends there.
  int WordBelow(int node) const;

  // In memory, zeros follow the letters up to `max_length`, so a decoder may copy that many.
  ByteSpan Word(int word) const { return {&spellings_[word * max_length_], lengths_[word]}; }

  std::span<const uint32_t> weights() const { return weights_; }

 private:
  int letter_count_;
  size_t max_length_;
  std::vector<int32_t> steps_;
  std::vector<uint32_t> weights_;
  Bytes lengths_, spellings_;
};

}  // namespace splaypix::core
