// What a coder provides. A new one is a file that defines an entry, and a line in coders.cc.
#pragma once

#include <string_view>

#include "codec/classic/coders.h"

namespace splaypix::core {

struct CoderEntry {
  std::string_view name;
  CodedLetters (*encode)(ByteSpan letters, const CoderOptions& options);
  Bytes (*decode)(ByteSpan data, size_t count, const CoderOptions& options);
  // The options that apply.
  bool takes_states = false, takes_positions = false, takes_list = false, takes_key = false;
};

extern const CoderEntry kSplayCoder, kSplayArithCoder, kVitterCoder, kArithCoder,
    kSplayOrderedCoder, kMtfCoder, kMtfWordsCoder, kIntervalCoder, kVerhoeffCoder, kHuffmanCoder;

}  // namespace splaypix::core
