// Jones's splay arithmetic coder, with the counts of Witten, Neal and Cleary as in his paper: each
// use adds one, and all are halved at a total of 16383.
#include "codec/classic/coder_entry.h"
#include "codec/classic/strategy.h"
#include "codec/entropy/splay_counts.h"

namespace splaypix::core {
namespace {

// A RangeDecoder would go on for ever after the end of its bytes.
struct BoundedDecoder {
  RangeDecoder decoder;
  uint64_t max_bits;
};

class CountsStrategy {
 public:
  static constexpr int kLetters = 257;

  // SplayCounts splays only about every 16th letter, so each letter of the key is counted 16 times.
  explicit CountsStrategy(std::string_view key) {
    RangeEncoder discarded;
    for (const char letter : key) {
      for (int use = 0; use < 16; ++use) Write(static_cast<uint8_t>(letter), discarded);
    }
  }

  void Write(int letter, RangeEncoder& out) { counts_.Encode(out, letter); }

  int Read(BoundedDecoder& in) {
    const int letter = counts_.Decode(in.decoder);
    if (in.decoder.bits() > in.max_bits) ThrowDamaged("the data ends too early");
    return letter;
  }

  // The walk that codes a letter has already counted it.
  void Update(int) {}

 private:
  SplayCounts<kLetters, 1, 16383> counts_;
};
static_assert(TreeStrategy<CountsStrategy, RangeEncoder, BoundedDecoder>);

CodedLetters EncodeSplayArith(ByteSpan letters, const CoderOptions& options) {
  RangeEncoder out;
  WriteMessage(letters, CountsStrategy(options.key), options, out);
  const uint64_t bits = out.bits() + 1;
  Bytes bytes = out.Finish();
  bytes.resize((bits + 7) / 8);  // Finish() drops the zeros at the end.
  return {std::move(bytes), bits};
}

Bytes DecodeSplayArith(ByteSpan data, size_t count, const CoderOptions& options) {
  BoundedDecoder in{RangeDecoder(data), uint64_t{data.size()} * 8};
  Bytes letters = ReadMessage(count, CountsStrategy(options.key), options, in);
  if (in.decoder.bits() / 8 + 1 != data.size()) ThrowDamaged("the data has the wrong length");
  return letters;
}

}  // namespace

const CoderEntry kSplayArithCoder{.name = "splay-arith",
                                  .encode = EncodeSplayArith,
                                  .decode = DecodeSplayArith,
                                  .takes_states = true,
                                  .takes_key = true};

}  // namespace splaypix::core
