// Codes a stream of letters as Verhoeff words through a weighed splay tree.
//
// A prefix code spends at least a bit on each symbol, and loses a little on every one. Words of
// nearly equal probability mend both, and a whole word is decoded by one look-up and one copy.
//
// Specification: docs/spec/photo-coder.md, "Stage 0: words".
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/entropy/bit_io.h"
#include "codec/entropy/verhoeff.h"
#include "codec/entropy/weighed_tree.h"

namespace splaypix::core {

// Words take turns on two strings of bits. Each code must be read before the next one's place is
// known, and this lets a processor follow two such chains at once.
using TrackWriters = std::array<BitWriter, 2>;
using TrackReaders = std::array<BitReader, 2>;

// Holds the dictionary and the starting tree; coding a stream does not change it.
class WordCoder {
 public:
  static constexpr int kMaxWordLength = 16;

  // The weights of 2 to 128 letters. The last is the escape, which stands for itself and for all
  // higher letters: it ends its word, and the excess follows in Elias gamma.
  explicit WordCoder(std::span<const uint32_t> letter_weights);

  // The words are made of each letter less its `raw_bits` (0 to 15) lowest bits, which follow them.
  // `scratch` is only so that its memory can serve the next stream too.
  void Encode(std::span<const uint16_t> letters, int raw_bits, TrackWriters& out,
              Bytes& scratch) const;

  // kMaxWordLength letters after the end of `letters` may be overwritten.
  void Decode(TrackReaders& in, int raw_bits, std::span<uint16_t> letters) const;

 private:
  explicit WordCoder(const VerhoeffDictionary& dictionary);

  // Returns the words of each part. `columns` has each letter's column of the parse tree, and
  // `room` as many places.
  template <size_t kParts>
  std::array<ByteSpan, kParts> Parse(ByteSpan columns, uint8_t* room) const;
  template <size_t kParts>
  void WriteWords(std::span<const uint16_t> letters, int raw_bits, TrackWriters& out,
                  uint8_t* scratch) const;
  template <size_t kLongest>
  void ReadWords(TrackReaders& in, std::span<uint16_t> letters) const;

  static constexpr uint8_t kEndsInEscape = 128;

  unsigned escape_;
  // By node and letter. 16 bits give the start of the next node's row; the next 8 the word that
  // ends here, or else one that goes on from here; and the next says that it ends.
  std::vector<uint32_t> transitions_;
  size_t longest_;                  // kMaxWordLength, or half that if no word is longer
  std::vector<uint8_t> spellings_;  // `longest_` letters for each word
  std::vector<uint8_t> lengths_;    // plus kEndsInEscape
  WeighedTree::Start start_;
};

}  // namespace splaypix::core
