#include "codec/entropy/ordered_splay_tree.h"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace splaypix::core {
namespace {

TEST(OrderedSplayTree, BehavesAsAList) {
  std::mt19937 random(9);
  std::vector<uint32_t> list(10);
  std::iota(list.begin(), list.end(), 1);
  OrderedSplayTree tree(10);
  for (uint32_t node = 11; node < 3000; ++node) {
    const uint32_t place = random() % (list.size() + 1);
    list.insert(list.begin() + place, node);
    tree.Insert(node, place);
    const uint32_t rank = random() % list.size();
    ASSERT_EQ(random() % 2 == 0 ? tree.NodeAt(rank) : list[tree.RankOf(list[rank])], list[rank]);
    if (random() % 3 == 0) {
      tree.Remove(list[rank]);
      list.erase(list.begin() + rank);
    }
    ASSERT_EQ(tree.size(), list.size());
  }
}

}  // namespace
}  // namespace splaypix::core
