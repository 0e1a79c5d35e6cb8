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
  SPLAYPIX_HOT int Code(int context, int /*letter*/) {
    constexpr Numbering kFirst = kFirstOf<kAlphabet>;
    const size_t codebook = kFirst.codebook + codebook_of_[kFirst.context + context];
    return std::exchange(heads_[codebook], *++cursors_[codebook]);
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

  void ReadCodebookChoices(BitReader& in);

  std::array<const uint16_t*, kAll.codebook> cursors_{};
  // What each points to, so that a pixel need not wait for that load as well.
  std::array<uint16_t, kAll.codebook> heads_{};
  std::array<uint8_t, kAll.context> codebook_of_;
  std::vector<Stream> streams_;
  std::unique_ptr<uint16_t[]> letters_;
  const uint16_t* end_ = nullptr;
  BitReader raw_;
};

}  // namespace splaypix::core::drawn::lean
