// The self-organising list of words of Bentley et al., built as they advise: a hash table finds a
// word, and a splay tree its position.
#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

#include "codec/classic/coders.h"
#include "codec/entropy/ordered_splay_tree.h"

namespace splaypix::core {

class WordList {
 public:
  explicit WordList(const ListRule& rule) : rule_(rule) {}
  WordList(const WordList&) = delete;
  WordList& operator=(const WordList&) = delete;

  uint32_t size() const { return order_.size(); }
  // Positions count from 1. That of an absent word is size() + 1.
  uint32_t PositionOf(const std::string& word);
  const std::string& WordAt(uint32_t position) { return *items_[order_.NodeAt(position - 1)].word; }
  // A new word joins at the end, in the place of the last if the cache is full, and then moves.
  void Use(const std::string& word);

 private:
  struct Item {
    const std::string* word = nullptr;  // a key of `nodes_`
    uint32_t uses_since_move = 0;
  };

  uint32_t Admit(const std::string& word);

  ListRule rule_;
  std::unordered_map<std::string, uint32_t> nodes_;
  std::vector<Item> items_{1};  // by node
  OrderedSplayTree order_;
};

}  // namespace splaypix::core
