#include "codec/entropy/word_code.h"

namespace splaypix::core {

WordCode::WordCode(std::span<const uint32_t> chances) {
  tree_.StartHuffman(chances);
  Relabel(tree_.kRoot, 0, 0);
}

void WordCode::SemiRotate(int node) {
  const int uncle = tree_.Sibling(tree_.Parent(node));
  tree_.SemiRotate(node);
  for (const int moved : {node, uncle}) {
    const auto code = tree_.CodeOf(moved);
    Relabel(moved, code.bits, code.length);
  }
}

void WordCode::Relabel(int node, uint64_t code, int length) {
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
