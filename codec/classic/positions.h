// How the coders of Bentley, Sleator, Tarjan and Wei write a position in a list.
//
// Positions count from 1, and the one just past the end announces a new item.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "codec/classic/coders.h"
#include "codec/entropy/bit_io.h"
#include "codec/entropy/huffman_code.h"

namespace splaypix::core {

class Positions {
 public:
  // Reads the digest that Encode() put first, where the code has one.
  Positions(PositionCode code, BitReader& in);

  // `size` is that of the list, and `position` at most one more.
  void Write(uint32_t position, uint32_t size, BitWriter& out);
  uint32_t Read(uint32_t size, BitReader& in) const;

  // Runs a pass that writes a message with `count` separate position codes. For Huffman positions
  // it runs twice, first only to count them.
  using Pass = std::function<void(std::span<Positions> positions, BitWriter& out)>;
  static CodedLetters Encode(PositionCode code, size_t count, const Pass& pass);

 private:
  explicit Positions(PositionCode code);

  PositionCode code_;
  LetterCounts counts_;
  std::optional<HuffmanCode> huffman_;
};

// Counts a use of the item at `rank` (from 0), and gives the rank to which it moves.
inline uint32_t RankAfterUse(const ListRule& rule, uint32_t rank, uint32_t& uses_since_move) {
  if (++uses_since_move < rule.move_every) return rank;
  uses_since_move = 0;
  return rule.move_ahead == 0 || rule.move_ahead > rank ? 0 : rank - rule.move_ahead;
}

}  // namespace splaypix::core
