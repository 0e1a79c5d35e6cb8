// Sleator and Tarjan's splay tree, which keeps its nodes in order from left to right.
//
// A node is brought to the root by rotations, two steps at a time. Each node knows the size of its
// subtree, so the tree also serves as a list in which any rank is reached in logarithmic time,
// amortised.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace splaypix::core {

// The caller numbers the nodes, from 1.
class OrderedSplayTree {
 public:
  static constexpr uint32_t kNone = 0;

  // The balanced tree of the nodes 1 to `count`, in that order.
  explicit OrderedSplayTree(uint32_t count = 0);

  uint32_t size() const { return nodes_[root_].size; }
  uint32_t root() const { return root_; }
  uint32_t Child(uint32_t node, int side) const { return nodes_[node].children[side]; }
  uint32_t Parent(uint32_t node) const { return nodes_[node].parent; }

  void Splay(uint32_t node);

  // Ranks count from 0. These four splay the nodes that they reach.
  uint32_t RankOf(uint32_t node);
  uint32_t NodeAt(uint32_t rank);
  void Insert(uint32_t node, uint32_t rank);
  void Remove(uint32_t node);

 private:
  struct Node {
    std::array<uint32_t, 2> children{};
    uint32_t parent = kNone, size = 0;
  };

  uint32_t Build(uint32_t first, uint32_t end);
  void Join(uint32_t node, uint32_t left, uint32_t right);
  int Side(uint32_t node) const { return Child(Parent(node), 1) == node; }
  void RotateUp(uint32_t node);
  void SetRoot(uint32_t node);

  std::vector<Node> nodes_;  // kNone is a node of size 0, whose links mean nothing
  uint32_t root_ = kNone;
};

}  // namespace splaypix::core
