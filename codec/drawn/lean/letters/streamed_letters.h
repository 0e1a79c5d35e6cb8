// The entropy stage that is fastest. All contexts that use one codebook share a stream of letters,
// which is coded as Verhoeff words through a weighed splay tree. The decoder expands every stream
// in bulk, and after that a letter costs it three loads.
//
// Specification: docs/spec/lean-coder.md, "Streamed letters".
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "codec/drawn/lean/letters/codebooks.h"
#include "codec/entropy/bit_io.h"

namespace splaypix::core::drawn::lean {

// The bits in which a context names another codebook than its usual one.
constexpr int CodebookBits(const AlphabetShape& shape) { return Octave(shape.codebooks - 1); }

class StreamedDecoder {
 public:
  static constexpr bool kEncodes = false, kLearns = true;

  // `tiles` is the number in the slice, which bounds the letters.
  StreamedDecoder(const Codebooks& codebooks, ByteSpan letters, ByteSpan raw, size_t tiles);

  template <Alphabet kAlphabet>
  SPLAYPIX_HOT size_t Code(size_t context, size_t /*letter*/) {
    constexpr Numbering kFirst = kFirstOf<kAlphabet>;
    Cursor& cursor = cursors_[kFirst.codebook + size_t{codebook_of_[kFirst.context + context]}];
    return std::exchange(cursor.letter, *++cursor.place);
  }

  SPLAYPIX_HOT uint32_t CodeRaw(uint32_t /*value*/, int count) {
    return static_cast<uint32_t>(raw_.Get(count));
  }

  // Comes after each tile. Damaged data can run a stream past its end, but not by more than the
  // letters of one tile.
  void Check() const;
  // An estimate, which takes all the letters of a stream to cost the same.
  uint64_t bits() const;

 private:
  struct Stream {
    int codebook;
    std::span<const uint16_t> letters;
    uint64_t bits;
  };

  struct Cursor {
    const uint16_t* place;
    size_t letter;  // the one there, so that a pixel need not wait for that load as well
  };

  void ReadCodebookChoices(BitReader& in);

  std::array<Cursor, kAll.codebook> cursors_{};
  std::array<uint8_t, kAll.context> codebook_of_;
  std::vector<Stream> streams_;
  std::unique_ptr<uint16_t[]> letters_;
  const uint16_t* end_ = nullptr;
  BitReader raw_;
};

}  // namespace splaypix::core::drawn::lean
