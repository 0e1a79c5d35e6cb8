#include "codec/entropy/verhoeff.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>

namespace splaypix::core {
namespace {

constexpr int kMaxLetters = 256;

using Shares = std::array<uint32_t, kMaxLetters>;

// A word that has been replaced by its extensions.
struct Node {
  uint32_t weight;
  int32_t parent;
  uint8_t letter, length;
};

Shares ToShares(std::span<const uint32_t> weights) {
  const uint64_t sum = std::accumulate(weights.begin(), weights.end(), uint64_t{0});
  Shares shares{};
  for (size_t letter = 0; letter < weights.size() && sum != 0; ++letter) {
    shares[letter] = weights[letter] * uint64_t{VerhoeffDictionary::kCertain} / sum;
  }
  return shares;
}

uint32_t Extend(uint32_t weight, uint32_t share) {
  return static_cast<uint32_t>(uint64_t{weight} * share / VerhoeffDictionary::kCertain);
}

// The queue of a letter holds that letter's extension of every node, oldest first, so it needs no
// storage: it is the number of the node at its front.
std::vector<Node> GrowNodes(const Shares& shares, int letters, const VerhoeffLimits& limits) {
  const size_t most_nodes =
      letters == 1 ? limits.max_length : std::max(1, (limits.max_words - 1) / (letters - 1));
  std::vector<Node> nodes;
  nodes.reserve(most_nodes);
  nodes.push_back({VerhoeffDictionary::kCertain, 0, 0, 0});
  std::array<size_t, kMaxLetters> fronts{};
  while (nodes.size() < most_nodes) {
    int best_letter = -1;
    int64_t best_weight = -1;
    for (int letter = 0; letter < letters; ++letter) {
      size_t& front = fronts[letter];
      while (front < nodes.size() && nodes[front].length + 1 >= limits.max_length) ++front;
      if (front == nodes.size() || letter == limits.final_letter) continue;
      const int64_t weight = Extend(nodes[front].weight, shares[letter]);
      if (weight > best_weight) best_weight = weight, best_letter = letter;
    }
    if (best_letter < 0) break;
    const size_t parent = fronts[best_letter]++;
    nodes.push_back({static_cast<uint32_t>(best_weight), static_cast<int32_t>(parent),
                     static_cast<uint8_t>(best_letter),
                     static_cast<uint8_t>(nodes[parent].length + 1)});
  }
  return nodes;
}

}  // namespace

VerhoeffDictionary::VerhoeffDictionary(std::span<const uint32_t> letter_weights,
                                       const VerhoeffLimits& limits)
    : letter_count_(static_cast<int>(letter_weights.size())), max_length_(limits.max_length) {
  const Shares shares = ToShares(letter_weights);
  const std::vector<Node> nodes = GrowNodes(shares, letter_count_, limits);

  steps_.resize(nodes.size() * letter_count_);
  Bytes prefixes(nodes.size() * max_length_);
  for (size_t index = 1; index < nodes.size(); ++index) {
    const Node& node = nodes[index];
    steps_[node.parent * letter_count_ + node.letter] = static_cast<int32_t>(index);
    std::memcpy(&prefixes[index * max_length_], &prefixes[node.parent * max_length_], node.length);
    prefixes[index * max_length_ + node.length - 1] = node.letter;
  }

  const size_t words = steps_.size() - (nodes.size() - 1);
  weights_.resize(words);
  lengths_.resize(words);
  spellings_.resize(words * max_length_);
  int32_t word = 0;
  for (size_t index = 0; index < nodes.size(); ++index) {
    const Node& node = nodes[index];
    for (int letter = 0; letter < letter_count_; ++letter) {
      int32_t& step = steps_[index * letter_count_ + letter];
      if (step != 0) continue;
      step = ~word;
      weights_[word] = Extend(node.weight, shares[letter]);
      lengths_[word] = node.length + 1;
      std::memcpy(&spellings_[word * max_length_], &prefixes[index * max_length_], node.length);
      spellings_[word * max_length_ + node.length] = static_cast<uint8_t>(letter);
      ++word;
    }
  }
}

int VerhoeffDictionary::WordBelow(int node) const {
  while (node >= 0) node = Step(node, 0);
  return ~node;
}

}  // namespace splaypix::core
