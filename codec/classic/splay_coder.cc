// Jones's splay-prefix coder: a balanced tree, splayed about each letter by semi-rotations.
#include "codec/classic/coder_entry.h"
#include "codec/classic/strategy.h"
#include "codec/entropy/prefix_tree.h"

namespace splaypix::core {
namespace {

struct SplayStrategy : PrefixTree<257> {
  static constexpr int kLetters = 257;

  SplayStrategy() : PrefixTree() { StartBalanced(kLetters); }
  void Update(int letter) { Splay(letter); }
};

}  // namespace

const CoderEntry kSplayCoder{.name = "splay",
                             .encode = EncodeWithStrategy<SplayStrategy>,
                             .decode = DecodeWithStrategy<SplayStrategy>,
                             .takes_states = true,
                             .takes_key = true};

}  // namespace splaypix::core
