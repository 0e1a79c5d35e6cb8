#include "codec/entropy/vitter_tree.h"

#include <algorithm>
#include <bit>

namespace splaypix::core {
namespace {

// A choice among `count` in floor(log2(count)) bits, or in one more.
void WriteChoice(unsigned choice, unsigned count, BitWriter& out) {
  const int bits = static_cast<int>(std::bit_width(count)) - 1;
  const unsigned short_codes = (2U << bits) - count;
  if (choice < short_codes) return out.Put(choice, bits);
  out.Put((choice + short_codes) / 2, bits);
  out.Put((choice + short_codes) % 2, 1);
}

int ReadChoice(unsigned count, BitReader& in) {
  const int bits = static_cast<int>(std::bit_width(count)) - 1;
  const unsigned short_codes = (2U << bits) - count;
  const uint64_t head = in.Get(bits);
  return static_cast<int>(head < short_codes ? head : 2 * head + in.Bit() - short_codes);
}

}  // namespace

void VitterTree::Write(int letter, BitWriter& out) const {
  const bool seen = leaf_places_[letter] != kUnseen;
  // A Huffman tree whose weight fits in 32 bits is less than 50 deep.
  uint64_t path = 0;
  int depth = 0;
  for (int place = seen ? leaf_places_[letter] : ZeroPlace(); place != kRoot; ++depth) {
    path = 2 * path + (place - 1) % 2;
    place = Parent(place);
  }
  out.Put(path, depth);
  if (seen) return;
  const auto rank = std::count(leaf_places_.begin(), leaf_places_.begin() + letter, kUnseen);
  WriteChoice(rank, kLetters - seen_, out);
}

int VitterTree::Read(BitReader& in) const {
  int place = kRoot;
  while (!row_[place].leaf) place = row_[place].link + in.Bit();
  if (place != ZeroPlace()) return row_[place].link;
  if (seen_ == kLetters) ThrowDamaged("a new letter is announced where none is left");
  int rank = ReadChoice(kLetters - seen_, in);
  int letter = 0;
  while (leaf_places_[letter] != kUnseen || rank-- > 0) ++letter;
  return letter;
}

void VitterTree::Update(int letter) {
  int place = leaf_places_[letter];
  if (place == kUnseen) {
    const int split = ZeroPlace();
    ++seen_;
    place = split + 1;
    Put(split, {.link = static_cast<int16_t>(place), .leaf = false});
    Put(place, {.link = static_cast<int16_t>(letter)});
  } else {
    const Node node = row_[place];
    int leader = place;
    while (row_[leader - 1].leaf && row_[leader - 1].weight == node.weight) --leader;
    Put(place, row_[leader]);
    Put(leader, node);
    place = leader;
  }

  // The sibling of the zero node weighs as much as its parent, which must move first.
  const bool leaf_goes_last = place + 1 == ZeroPlace();
  if (leaf_goes_last) place = Parent(place);
  while (place != kRoot) place = SlideAndIncrement(place);
  ++row_[kRoot].weight;
  if (leaf_goes_last) SlideAndIncrement(leaf_places_[letter]);
}

void VitterTree::Put(int place, Node node) {
  row_[place] = node;
  (node.leaf ? leaf_places_[node.link] : pair_parents_[(node.link - 1) / 2]) =
      static_cast<int16_t>(place);
}

// Returns the place of the node whose weight must rise next.
int VitterTree::SlideAndIncrement(int place) {
  Node node = row_[place];
  const int former_parent = Parent(place);
  const uint32_t passed_weight = node.leaf ? node.weight : node.weight + 1;
  for (; row_[place - 1].leaf != node.leaf && row_[place - 1].weight == passed_weight; --place) {
    Put(place, row_[place - 1]);
  }
  ++node.weight;
  Put(place, node);
  return node.leaf ? Parent(place) : former_parent;
}

}  // namespace splaypix::core
