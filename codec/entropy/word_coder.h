// Codes a stream of letters as Verhoeff words through a weighed splay tree.
//
// A prefix code spends at least a bit on each symbol, and loses a little on every one. Words of
// nearly equal probability mend both, and a whole word is decoded by one look-up and one copy.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/entropy/bit_io.h"
#include "codec/entropy/verhoeff.h"
#include "codec/entropy/weighed_tree.h"

namespace splaypix::core {

// Holds the dictionary and the starting tree; coding a stream does not change it.
class WordCoder {
 public:
  static constexpr int kMaxWordLength = 16;

  // The weights of 2 to 128 letters. The last is the escape, which stands for itself and for all
  // higher letters: it ends its word, and the excess follows in Elias gamma.
  explicit WordCoder(std::span<const uint32_t> letter_weights);

  // The words are made of each letter less its `raw_bits` (0 to 15) lowest bits, which follow them.
  void Encode(std::span<const uint16_t> letters, int raw_bits, BitWriter& out) const;

  // kMaxWordLength letters after the end of `letters` may be overwritten.
  void Decode(BitReader& in, int raw_bits, std::span<uint16_t> letters) const;

 private:
  explicit WordCoder(const VerhoeffDictionary& dictionary);

  // Returns the words of each part. `room` has a place for each letter.
  template <size_t kParts>
  std::array<std::span<uint16_t>, kParts> Parse(std::span<const uint16_t> letters, int raw_bits,
                                                uint16_t* room) const;
  template <size_t kParts>
  void WriteWords(std::span<const uint16_t> letters, int raw_bits, BitWriter& out) const;
  template <size_t kLongest>
  void ReadWords(BitReader& in, std::span<uint16_t> letters) const;

  struct Transition {
    uint16_t next;  // the start of the next node's row; 0, the root's, where a word ends
    uint16_t word;  // the word that ends here, or else one that goes on from here
  };
  static constexpr uint8_t kEndsInEscape = 128;

  unsigned escape_;
  std::vector<Transition> transitions_;
  size_t longest_;                   // kMaxWordLength, or half that if no word is longer
  std::vector<uint16_t> spellings_;  // `longest_` letters for each word
  std::vector<uint8_t> lengths_;     // plus kEndsInEscape
  WeighedTree start_;
};

}  // namespace splaypix::core
