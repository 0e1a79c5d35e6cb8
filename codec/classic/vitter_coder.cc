// Vitter's adaptive Huffman coder, which Jones measured his splay-prefix coder against.
#include "codec/classic/coder_entry.h"
#include "codec/classic/strategy.h"
#include "codec/entropy/vitter_tree.h"

namespace splaypix::core {

const CoderEntry kVitterCoder{.name = "vitter",
                              .encode = EncodeWithStrategy<VitterTree>,
                              .decode = DecodeWithStrategy<VitterTree>,
                              .takes_states = true};

}  // namespace splaypix::core
