#include "codec/entropy/ordered_splay_tree.h"

namespace splaypix::core {

OrderedSplayTree::OrderedSplayTree(uint32_t count) : nodes_(count + 1) {
  SetRoot(Build(1, count + 1));
}

uint32_t OrderedSplayTree::Build(uint32_t first, uint32_t end) {
  if (first == end) return kNone;
  const uint32_t middle = (first + end) / 2;
  Join(middle, Build(first, middle), Build(middle + 1, end));
  return middle;
}

void OrderedSplayTree::Join(uint32_t node, uint32_t left, uint32_t right) {
  nodes_[node].children = {left, right};
  nodes_[node].size = nodes_[left].size + 1 + nodes_[right].size;
  nodes_[left].parent = nodes_[right].parent = node;
}

void OrderedSplayTree::SetRoot(uint32_t node) {
  root_ = node;
  nodes_[node].parent = kNone;
}

void OrderedSplayTree::RotateUp(uint32_t node) {
  const uint32_t parent = Parent(node), grandparent = Parent(parent);
  const int side = Side(node);
  nodes_[grandparent].children[Side(parent)] = node;
  nodes_[node].parent = grandparent;
  if (side == 0) {
    Join(parent, Child(node, 1), Child(parent, 1));
    Join(node, Child(node, 0), parent);
  } else {
    Join(parent, Child(parent, 0), Child(node, 0));
    Join(node, parent, Child(node, 1));
  }
}

void OrderedSplayTree::Splay(uint32_t node) {
  while (Parent(node) != kNone) {
    const uint32_t parent = Parent(node);
    if (Parent(parent) != kNone) RotateUp(Side(node) == Side(parent) ? parent : node);
    RotateUp(node);
  }
  root_ = node;
}

uint32_t OrderedSplayTree::RankOf(uint32_t node) {
  Splay(node);
  return nodes_[Child(node, 0)].size;
}

uint32_t OrderedSplayTree::NodeAt(uint32_t rank) {
  uint32_t node = root_;
  for (uint32_t before = 0; (before = nodes_[Child(node, 0)].size) != rank;) {
    node = Child(node, rank > before);
    if (rank > before) rank -= before + 1;
  }
  Splay(node);
  return node;
}

void OrderedSplayTree::Insert(uint32_t node, uint32_t rank) {
  if (node >= nodes_.size()) nodes_.resize(node + 1);
  if (rank == 0) {
    Join(node, kNone, root_);
  } else {
    const uint32_t before = NodeAt(rank - 1), after = Child(before, 1);
    Join(before, Child(before, 0), kNone);
    Join(node, before, after);
  }
  SetRoot(node);
}

void OrderedSplayTree::Remove(uint32_t node) {
  Splay(node);
  const uint32_t before = Child(node, 0), after = Child(node, 1);
  if (before == kNone) return SetRoot(after);
  SetRoot(before);
  const uint32_t last = NodeAt(size() - 1);
  Join(last, Child(last, 0), after);
}

}  // namespace splaypix::core
