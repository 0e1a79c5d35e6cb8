// Verhoeff's coder: the message is parsed into the words of a dictionary made from its own counts,
// and each word is written as its number, in a fixed number of bits.
#include <algorithm>
#include <bit>

#include "codec/classic/coder_entry.h"
#include "codec/classic/strategy.h"
#include "codec/entropy/huffman_code.h"
#include "codec/entropy/verhoeff.h"

namespace splaypix::core {
namespace {

constexpr int kMaxCodeBits = 16;
constexpr int kMaxLength = 64;

// The bytes that occur, which are the dictionary's letters.
struct Alphabet {
  explicit Alphabet(const LetterCounts& counts) {
    for (size_t byte = 0; byte < counts.size(); ++byte) {
      if (counts[byte] == 0) continue;
      letter_of[byte] = static_cast<uint8_t>(bytes.size());
      bytes.push_back(static_cast<uint8_t>(byte));
      weights.push_back(counts[byte]);
    }
  }

  VerhoeffDictionary Dictionary(int code_bits) const {
    return {weights, {.max_words = 1 << code_bits, .max_length = kMaxLength}};
  }

  std::array<uint8_t, 256> letter_of{};
  Bytes bytes;
  LetterCounts weights;
};

CodedLetters EncodeWithWidth(ByteSpan message, const LetterCounts& counts, int code_bits) {
  const Alphabet alphabet(counts);
  const VerhoeffDictionary dictionary = alphabet.Dictionary(code_bits);
  BitWriter out;
  WriteCounts(counts, out);
  out.Put(code_bits - 1, 4);
  int node = 0;
  for (const uint8_t byte : message) {
    node = dictionary.Step(node, alphabet.letter_of[byte]);
    if (node < 0) out.Put(~std::exchange(node, 0), code_bits);
  }
  if (node != 0) out.Put(dictionary.WordBelow(node), code_bits);
  return FinishLetters(out);
}

// Wider codes come closer to the entropy, but unevenly, so each width is tried.
CodedLetters EncodeVerhoeff(ByteSpan message, const CoderOptions&) {
  if (message.empty()) return {};
  const LetterCounts counts = CountBytes(message);
  int code_bits = std::max<int>(1, std::bit_width(Alphabet(counts).bytes.size() - 1));
  CodedLetters best = EncodeWithWidth(message, counts, code_bits);
  while (++code_bits <= std::min<int>(kMaxCodeBits, std::bit_width(message.size()))) {
    CodedLetters wider = EncodeWithWidth(message, counts, code_bits);
    if (wider.bits < best.bits) best = std::move(wider);
  }
  return best;
}

Bytes ReadWords(size_t count, BitReader& in) {
  const Alphabet alphabet(ReadCounts(256, in));
  if (alphabet.bytes.empty()) ThrowDamaged("the table of counts is empty");
  const int code_bits = static_cast<int>(in.Get(4)) + 1;
  const VerhoeffDictionary dictionary = alphabet.Dictionary(code_bits);
  Bytes message;
  while (message.size() < count) {
    const auto word = static_cast<int>(in.Get(code_bits));
    if (word >= dictionary.word_count()) ThrowDamaged("a word is not in the dictionary");
    for (const uint8_t letter : dictionary.Word(word)) message.push_back(alphabet.bytes[letter]);
  }
  message.resize(count);  // The last word may run past the end.
  return message;
}

Bytes DecodeVerhoeff(ByteSpan data, size_t count, const CoderOptions&) {
  BitReader in(data);
  Bytes message = count == 0 ? Bytes() : ReadWords(count, in);
  in.CheckFinished();
  return message;
}

}  // namespace

const CoderEntry kVerhoeffCoder{
    .name = "verhoeff", .encode = EncodeVerhoeff, .decode = DecodeVerhoeff};

}  // namespace splaypix::core
