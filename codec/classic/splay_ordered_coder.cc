// Olexiuc and Vartic's coder: a search tree of the keys 0 to 510, in which the letter n is the leaf
// 2n. The parent of each letter is splayed to the root, so the leaves stay leaves, and in order.
#include "codec/classic/coder_entry.h"
#include "codec/classic/strategy.h"
#include "codec/entropy/ordered_splay_tree.h"

namespace splaypix::core {
namespace {

class OrderedStrategy {
 public:
  static constexpr int kLetters = 256;

  void Write(int letter, BitWriter& out) const {
    const uint32_t leaf = Leaf(letter);
    for (uint32_t node = tree_.root(); node != leaf; node = tree_.Child(node, leaf > node)) {
      out.Put(leaf > node, 1);
    }
  }

  int Read(BitReader& in) const {
    uint32_t node = tree_.root();
    while (node % 2 == 0) node = tree_.Child(node, in.Bit());
    return static_cast<int>(node / 2);
  }

  void Update(int letter) { tree_.Splay(tree_.Parent(Leaf(letter))); }

 private:
  // A node's number is its key plus one.
  static uint32_t Leaf(int letter) { return 2 * letter + 1; }

  OrderedSplayTree tree_{2 * kLetters - 1};
};

}  // namespace

const CoderEntry kSplayOrderedCoder{.name = "splay-ordered",
                                    .encode = EncodeWithStrategy<OrderedStrategy>,
                                    .decode = DecodeWithStrategy<OrderedStrategy>,
                                    .takes_states = true};

}  // namespace splaypix::core
