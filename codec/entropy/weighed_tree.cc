#include "codec/entropy/weighed_tree.h"

#include <algorithm>
#include <numeric>

namespace splaypix::core {
namespace {

// The prior counts for as much as this many words.
constexpr uint64_t kPriorWords = 1000;

}  // namespace

WeighedTree::WeighedTree(std::span<const uint32_t> prior) {
  for (size_t word = 0; word < prior.size(); ++word) {
    weights_[word] = static_cast<uint32_t>(prior[word] * kPriorWords * kWordWeight >> 31) + 1;
  }
  tree_.StartHuffman(prior);
  Relabel(tree_.kRoot, 0, 0);
}

void WeighedTree::Adapt() {
  const int words = tree_.letters();
  const uint64_t total = std::accumulate(weights_.begin(), weights_.begin() + words, uint32_t{0});
  // A word has outgrown its depth where weight × 2^depth > 1.6 × total, by more than a
  // few chance occurrences explain.
  const uint64_t bound = total * 8 / 5;
  NodeWeights node_weights;
  bool summed = false;
  for (int word = 0; word < words; ++word) {
    if (weights_[word] <= (bound >> std::min<int>(lengths_[word], 63)) + 4 * kWordWeight) continue;
    if (!summed) SumSubtrees(node_weights);
    summed = true;
    Splay(word, node_weights);
  }
}

void WeighedTree::SumSubtrees(NodeWeights& weights) const {
  const int words = tree_.letters();
  std::copy_n(weights_.begin(), words, weights.begin() + words);
  // The inner nodes breadth first, so that in reverse each comes after its children.
  std::array<uint16_t, kMaxWords + 1> order;
  order[0] = tree_.kRoot;
  for (int next = 0, end = 1; next < words - 1; ++next) {
    for (const int side : {0, 1}) {
      const int child = tree_.Child(order[next], side);
      order[end] = static_cast<uint16_t>(child);
      end += tree_.IsLeaf(child) ? 0 : 1;
    }
  }
  for (int next = words - 2; next >= 0; --next) {
    const int node = order[next];
    weights[node] = weights[tree_.Child(node, 0)] + weights[tree_.Child(node, 1)];
  }
}

void WeighedTree::Splay(int word, NodeWeights& weights) {
  for (int node = tree_.Leaf(word); node != tree_.kRoot && tree_.Parent(node) != tree_.kRoot;) {
    const int parent = tree_.Parent(node), uncle = tree_.Sibling(parent);
    if (weights[node] <= weights[uncle] + weights[uncle] / 8) {
      node = parent;
      continue;
    }
    tree_.SemiRotate(node);
    weights[parent] += weights[uncle] - weights[node];
    for (const int moved : {node, uncle}) {
      const auto code = tree_.CodeOf(moved);
      Relabel(moved, code.bits, code.length);
    }
    node = tree_.Parent(node);
  }
}

void WeighedTree::Relabel(int node, uint64_t code, int length) {
  const bool is_leaf = tree_.IsLeaf(node);
  if (is_leaf ? length <= kTableBits : length == kTableBits) {
    const Entry entry{static_cast<uint8_t>(is_leaf ? length : 0),
                      static_cast<uint8_t>(is_leaf ? tree_.Letter(node) : node)};
    for (size_t bits = code; bits < table_.size(); bits += size_t{1} << length) {
      table_[bits] = entry;
    }
  }
  if (is_leaf) {
    codes_[tree_.Letter(node)] = code;
    lengths_[tree_.Letter(node)] = static_cast<uint16_t>(length);
    return;
  }
  Relabel(tree_.Child(node, 0), code, length + 1);
  Relabel(tree_.Child(node, 1), length < 64 ? code | uint64_t{1} << length : code, length + 1);
}

}  // namespace splaypix::core
