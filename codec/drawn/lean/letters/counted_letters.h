// The entropy stage that is smallest: each context has Jones's splayed counts, and all share one
// range coder.
//
// Specification: docs/spec/lean-coder.md, "Counted letters".
#pragma once

#include <cstdint>
#include <tuple>
#include <vector>

#include "codec/drawn/lean/letters/codebooks.h"
#include "codec/entropy/bit_io.h"
#include "codec/entropy/range_coder.h"

namespace splaypix::core::drawn::lean {

// A tree for each context, planted on first use.
class Forest {
 public:
  explicit Forest(const Codebooks& codebooks) : codebooks_(codebooks) {}

  // The reference is valid until the next call.
  template <typename Tree>
  SPLAYPIX_HOT Tree& TreeOf(int context) {
    if (places_[context] == 0) [[unlikely]] {
      Plant<Tree>(context);
    }
    return std::get<std::vector<Tree>>(trees_)[places_[context] - 1];
  }

 private:
  template <typename Tree>
  [[gnu::noinline]] void Plant(int context) {
    auto& trees = std::get<std::vector<Tree>>(trees_);
    if (trees.empty()) trees.reserve(256);
    trees.push_back(codebooks_.PriorTree<Tree>(context));
    places_[context] = static_cast<uint16_t>(trees.size());
  }

  const Codebooks& codebooks_;
  std::vector<uint16_t> places_ = std::vector<uint16_t>(kAll.context);
  std::tuple<std::vector<SmallTree>, std::vector<LargeTree>> trees_;
};

class CountedDecoder {
 public:
  static constexpr bool kEncodes = false, kLearns = true;

  CountedDecoder(const Codebooks& codebooks, ByteSpan letters, ByteSpan raw)
      : forest_(codebooks), coder_(letters), raw_(raw) {}

  template <Alphabet kAlphabet>
  SPLAYPIX_HOT int Code(int context, int /*letter*/) {
    using Tree =
        std::conditional_t<ShapeOf(kAlphabet).letters <= kFewLetters, SmallTree, LargeTree>;
    return forest_.TreeOf<Tree>(kFirstOf<kAlphabet>.context + context).Decode(coder_);
  }

  SPLAYPIX_HOT uint32_t CodeRaw(uint32_t /*value*/, int count) {
    return static_cast<uint32_t>(raw_.Get(count));
  }

  // Comes after each tile.
  void Check() const { raw_.CheckInside(); }
  uint64_t bits() const { return coder_.bits() + raw_.bit_count(); }

 private:
  Forest forest_;
  RangeDecoder coder_;
  BitReader raw_;
};

}  // namespace splaypix::core::drawn::lean
