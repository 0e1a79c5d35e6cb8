// The range decoder and the splayed counts: "Entropy coding" in docs/spec/drawn-coder.md.
#pragma once

#include "tests/reference/basics.h"

namespace splaypix::reference {

class RangeDecoder {
 public:
  explicit RangeDecoder(Data data) : data_(data) { TakeIn(8); }
  uint64_t range() const { return range_; }
  uint64_t offset() const { return offset_; }
  void Narrow(uint64_t start, uint64_t n) {
    offset_ -= start;
    range_ = n;
    if (range_ >> 32 != 0) return;
    range_ <<= 32;
    TakeIn(4);
  }
  int Bits(int k) {
    const uint64_t quantum = range_ >> k, v = offset_ / quantum % (uint64_t{1} << k);
    Narrow(quantum * v, quantum);
    return static_cast<int>(v);
  }
  bool Decision(int chance) {
    const uint64_t split = (range_ >> 16) * chance;
    const bool yes = offset_ < split;
    Narrow(yes ? 0 : split, yes ? split : range_ - split);
    return yes;
  }

 private:
  void TakeIn(int bytes) {
    for (; bytes > 0; --bytes) offset_ = offset_ << 8 | (at_ < data_.size() ? data_[at_++] : 0);
  }
  Data data_;
  size_t at_ = 0;
  uint64_t range_ = ~uint64_t{0}, offset_ = 0;
};

// The leaves are the first nodes, and the root is the last.
struct Tree {
  struct Node {
    int64_t weight;
    int parent = -1;
    std::array<int, 2> side{-1, -1};
  };
  std::vector<Node> nodes;

  int root() const { return static_cast<int>(nodes.size()) - 1; }
  bool IsLeaf(int n) const { return nodes[n].side[0] < 0; }
  int Depth(int n) const { return n == root() ? 0 : 1 + Depth(nodes[n].parent); }
  int Join(int a, int b) {
    nodes.push_back({nodes[a].weight + nodes[b].weight, -1, {a, b}});
    return nodes[a].parent = nodes[b].parent = root();
  }
  void Add(int n, int amount) {
    for (; n >= 0; n = nodes[n].parent) nodes[n].weight += amount;
  }
  int64_t Reweigh(int n) {
    if (!IsLeaf(n)) nodes[n].weight = Reweigh(nodes[n].side[0]) + Reweigh(nodes[n].side[1]);
    return nodes[n].weight;
  }
  // With `margin`, a node must outweigh its uncle by an eighth.
  void Splay(int n, bool margin) {
    for (; n != root() && nodes[n].parent != root(); n = nodes[n].parent) {
      const int parent = nodes[n].parent, grandparent = nodes[parent].parent;
      int& uncle = nodes[grandparent].side[nodes[grandparent].side[0] == parent];
      const int64_t u = nodes[uncle].weight;
      if (nodes[n].weight <= u + (margin ? u / 8 : 0)) continue;
      nodes[parent].weight += u - nodes[n].weight;
      std::swap(nodes[n].parent, nodes[uncle].parent);
      std::swap(uncle, nodes[parent].side[nodes[parent].side[1] == n]);
    }
  }
};

class Counts {
 public:
  explicit Counts(const std::vector<int>& counts, int step = 32, int limit = 60000)
      : letters_(static_cast<int>(counts.size())), step_(step), limit_(limit) {
    for (const int count : counts) tree_.nodes.push_back({count});
    Build(0, letters_);
  }
  int64_t operator[](int letter) const { return tree_.nodes[letter].weight; }

  int Decode(RangeDecoder& in) {
    const uint64_t quantum = in.range() / total();
    uint64_t start = 0;
    int n = tree_.root();
    while (!tree_.IsLeaf(n)) {
      const uint64_t left = tree_.nodes[tree_.nodes[n].side[0]].weight;
      const bool right = in.offset() >= quantum * (start + left);
      if (right) start += left;
      n = tree_.nodes[n].side[right];
    }
    in.Narrow(quantum * start, quantum * tree_.nodes[n].weight);
    Count(n);
    return n;
  }
  void Count(int letter) {
    tree_.Add(letter, step_);
    if (total() % (16 * step_) >= step_) return;
    tree_.Splay(letter, false);
    if (total() < limit_) return;
    for (int i = 0; i < letters_; ++i) tree_.nodes[i].weight = (tree_.nodes[i].weight + 1) / 2;
    tree_.Reweigh(tree_.root());
  }

 private:
  int64_t total() const { return tree_.nodes.back().weight; }
  int Build(int first, int end) {
    if (end - first == 1) return first;
    int64_t weight = 0, left = (*this)[first];
    for (int i = first; i < end; ++i) weight += (*this)[i];
    int cut = first + 1;
    while (cut < end - 1 && 2 * left + (*this)[cut] <= weight) left += (*this)[cut++];
    const int left_node = Build(first, cut);
    return tree_.Join(left_node, Build(cut, end));
  }
  Tree tree_;
  int letters_, step_, limit_;
};

inline Counts EvenCounts(int letters) { return Counts(std::vector<int>(letters, 1)); }

// A table of values: "Sample map" in docs/spec/block.md.
inline std::vector<int> ValueTable(Reader& in) {
  std::vector<int> table(in.Varint() + 1);
  RangeDecoder coder(in.Take(in.Varint()));
  std::vector<Counts> widths(17, EvenCounts(17)), tops(17, EvenCounts(32));
  int k = 0, last = -1;
  for (int& value : table) {
    k = widths[k].Decode(coder);
    const int t = k > 0 ? tops[k].Decode(coder) : 0, r = std::max(k - 5, 0);
    value = last += (1 << k) + (t << r) + coder.Bits(r);
  }
  return table;
}

}  // namespace splaypix::reference
