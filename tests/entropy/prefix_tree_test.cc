#include "codec/entropy/prefix_tree.h"

#include <gtest/gtest.h>

#include <queue>
#include <random>

namespace splaypix::core {
namespace {

using Tree = PrefixTree<300>;
static_assert(std::is_trivially_copyable_v<Tree>);

uint64_t LeastCost(const std::vector<uint32_t>& weights) {
  std::priority_queue<uint64_t, std::vector<uint64_t>, std::greater<>> heap(weights.begin(),
                                                                            weights.end());
  uint64_t cost = 0;
  while (heap.size() > 1) {
    uint64_t sum = heap.top();
    heap.pop();
    sum += heap.top();
    heap.pop();
    heap.push(sum);
    cost += sum;
  }
  return cost;
}

TEST(PrefixTree, HuffmanStartHasTheLeastCost) {
  std::mt19937 random(2);
  for (int letters = 1; letters <= 300; ++letters) {
    std::vector<uint32_t> weights(letters);
    for (uint32_t& weight : weights) weight = random() >> (letters % 2 != 0 ? random() % 32 : 30);
    Tree tree;
    tree.StartHuffman(weights);
    uint64_t cost = 0;
    for (int i = 0; i < letters; ++i) cost += uint64_t{weights[i]} * tree.Depth(tree.Leaf(i));
    ASSERT_EQ(cost, LeastCost(weights)) << letters;
  }
}

TEST(PrefixTree, SplayingHalvesTheDepth) {
  std::mt19937 random(3);
  Tree tree;
  tree.StartBalanced(257);
  for (int i = 0; i < 2000; ++i) {
    const auto letter = static_cast<int>(random() % 257);
    const int depth = tree.Depth(tree.Leaf(letter));
    tree.Splay(letter);
    ASSERT_EQ(tree.Depth(tree.Leaf(letter)), (depth + 1) / 2);
  }
}

TEST(PrefixTree, CodesLongerThanAMachineWordComeBack) {
  Tree tree;
  tree.StartBalanced(300);
  // Hang every other inner node in one chain under node 2.
  for (int node = 3; node < 300; ++node) {
    if (tree.Parent(node) != node - 1) tree.Exchange(node, tree.Child(node - 1, 0));
  }
  ASSERT_GT(tree.Depth(299), 128);
  BitWriter out;
  for (int letter = 0; letter < 300; ++letter) tree.Write(letter, out);
  const Bytes bytes = out.Finish();
  BitReader in(bytes);
  for (int letter = 0; letter < 300; ++letter) {
    const Tree::Code code = tree.CodeOf(tree.Leaf(letter));
    const int shown = std::min(code.length, kMaxBitsAtOnce);
    in.Refill();
    ASSERT_EQ(in.Peek(shown), code.bits & ((uint64_t{1} << shown) - 1));
    ASSERT_EQ(tree.Read(in), letter);
  }
}

}  // namespace
}  // namespace splaypix::core
