#include "codec/entropy/weighed_tree.h"

#include <algorithm>
#include <numeric>

namespace splaypix::core {
namespace {

// The prior counts for as much as this many words.
constexpr uint64_t kPriorWords = 1000;

}  // namespace

WeighedTree::Start::Start(std::span<const uint32_t> prior) : code(prior) {
  for (size_t word = 0; word < prior.size(); ++word) {
    weights[word] = static_cast<uint32_t>(prior[word] * kPriorWords * kWordWeight >> 31) + 1;
  }
}

void WeighedTree::Adapt() {
  const int words = tree().letters();
  const uint64_t total = std::accumulate(weights_.begin(), weights_.begin() + words, uint32_t{0});
  // A word has outgrown its depth where weight × 2^depth > 1.6 × total, by more than a
  // few chance occurrences explain.
  const uint64_t bound = total * 8 / 5;
  NodeWeights node_weights;
  bool summed = false;
  for (int word = 0; word < words; ++word) {
    if (weights_[word] <= (bound >> std::min(code_->Depth(word), 63)) + 4 * kWordWeight) continue;
    if (!summed) SumSubtrees(node_weights);
    summed = true;
    Splay(word, node_weights);
  }
}

void WeighedTree::SumSubtrees(NodeWeights& weights) const {
  const int words = tree().letters();
  std::copy_n(weights_.begin(), words, weights.begin() + words);
  // The inner nodes breadth first, so that in reverse each comes after its children.
  std::array<uint16_t, WordCode::kMaxWords + 1> order;
  order[0] = tree().kRoot;
  for (int next = 0, end = 1; next < words - 1; ++next) {
    for (const int side : {0, 1}) {
      const int child = tree().Child(order[next], side);
      order[end] = static_cast<uint16_t>(child);
      end += tree().IsLeaf(child) ? 0 : 1;
    }
  }
  for (int next = words - 2; next >= 0; --next) {
    const int node = order[next];
    weights[node] = weights[tree().Child(node, 0)] + weights[tree().Child(node, 1)];
  }
}

void WeighedTree::Splay(int word, NodeWeights& weights) {
  for (int node = tree().Leaf(word); node != tree().kRoot && tree().Parent(node) != tree().kRoot;) {
    const int parent = tree().Parent(node), uncle = tree().Sibling(parent);
    if (weights[node] <= weights[uncle] + weights[uncle] / 8) {
      node = parent;
      continue;
    }
    if (!own_code_) code_ = &own_code_.emplace(*code_);
    own_code_->SemiRotate(node);
    weights[parent] += weights[uncle] - weights[node];
    node = tree().Parent(node);
  }
}

}  // namespace splaypix::core
