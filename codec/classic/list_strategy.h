// The strategy of a coder that writes each letter as its position in a list. A new letter is the
// position past the end, and then its eight bits.
#pragma once

#include "codec/classic/positions.h"
#include "codec/classic/strategy.h"

namespace splaypix::core {

// A List is made from a ListRule, and has size(), PositionOf(letter), LetterAt(position) and
// Use(letter). The lists of all the states share one position code.
template <typename List>
class ListStrategy {
 public:
  static constexpr int kLetters = 256;

  ListStrategy(const ListRule& rule, Positions& positions) : list_(rule), positions_(&positions) {}

  void Write(int letter, BitWriter& out) const {
    const uint32_t position = list_.PositionOf(letter);
    positions_->Write(position, list_.size(), out);
    if (position > list_.size()) out.Put(letter, 8);
  }

  int Read(BitReader& in) const {
    const uint32_t position = positions_->Read(list_.size(), in);
    return position > list_.size() ? static_cast<int>(in.Get(8)) : list_.LetterAt(position);
  }

  void Update(int letter) { list_.Use(letter); }

  static CodedLetters Encode(ByteSpan letters, const CoderOptions& options) {
    return Positions::Encode(options.positions, 1, [&](std::span<Positions> codes, BitWriter& out) {
      WriteMessage(letters, ListStrategy(options.list, codes[0]), options, out);
    });
  }

  static Bytes Decode(ByteSpan data, size_t count, const CoderOptions& options) {
    BitReader in(data);
    Positions positions(options.positions, in);
    Bytes letters = ReadMessage(count, ListStrategy(options.list, positions), options, in);
    in.CheckFinished();
    return letters;
  }

 private:
  List list_;
  Positions* positions_;
};

}  // namespace splaypix::core
