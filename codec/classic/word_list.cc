#include "codec/classic/word_list.h"

#include "codec/classic/positions.h"

namespace splaypix::core {

uint32_t WordList::PositionOf(const std::string& word) {
  const auto found = nodes_.find(word);
  return 1 + (found == nodes_.end() ? size() : order_.RankOf(found->second));
}

uint32_t WordList::Admit(const std::string& word) {
  uint32_t node = size() + 1;
  if (rule_.cache != 0 && size() == rule_.cache) {
    node = order_.NodeAt(size() - 1);
    nodes_.erase(nodes_.find(*items_[node].word));
  } else {
    order_.Insert(node, size());
    items_.emplace_back();
  }
  items_[node] = {.word = &nodes_.emplace(word, node).first->first};
  return node;
}

void WordList::Use(const std::string& word) {
  const auto found = nodes_.find(word);
  const uint32_t node = found == nodes_.end() ? Admit(word) : found->second;
  const uint32_t rank = order_.RankOf(node);
  const uint32_t target = RankAfterUse(rule_, rank, items_[node].uses_since_move);
  if (target == rank) return;
  order_.Remove(node);
  order_.Insert(node, target);
}

}  // namespace splaypix::core
