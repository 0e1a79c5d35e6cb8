// The word-level move-to-front coder of Bentley et al.
//
// The message is cut into alternate runs of alphanumeric and of other characters, and each kind has
// its own list. A new word is spelled out with an adaptive Huffman code per kind, which is where
// the Markov states apply.
#include "codec/classic/coder_entry.h"
#include "codec/classic/positions.h"
#include "codec/classic/strategy.h"
#include "codec/classic/word_list.h"
#include "codec/entropy/vitter_tree.h"

namespace splaypix::core {
namespace {

// A longer run goes on after an empty word of the other kind. This bounds what a few bits yield.
constexpr size_t kMaxWordLength = 255;
constexpr int kEndOfWord = 256;

// 0 for letters and digits, among which count all the bytes of UTF-8 sequences, and else 1.
int KindOf(uint8_t byte) {
  const int lower = byte | 0x20;
  return byte >= 128 || (byte >= '0' && byte <= '9') || (lower >= 'a' && lower <= 'z') ? 0 : 1;
}

class Lexicon {
 public:
  explicit Lexicon(const CoderOptions& options)
      : list_(options.list), spelling_(options.states, VitterTree()) {}

  void Write(const std::string& word, Positions& positions, BitWriter& out) {
    const uint32_t position = list_.PositionOf(word);
    positions.Write(position, list_.size(), out);
    if (position > list_.size()) {
      for (const char letter : word) spelling_.Encode(static_cast<uint8_t>(letter), out);
      spelling_.Encode(kEndOfWord, out);
    }
    list_.Use(word);
  }

  std::string Read(const Positions& positions, BitReader& in) {
    const uint32_t position = positions.Read(list_.size(), in);
    std::string word = position > list_.size() ? ReadSpelling(in) : list_.WordAt(position);
    list_.Use(word);
    return word;
  }

 private:
  std::string ReadSpelling(BitReader& in) {
    std::string word;
    for (int letter = 0; (letter = spelling_.Decode(in)) != kEndOfWord;) {
      if (word.size() == kMaxWordLength) ThrowDamaged("a word is too long");
      word.push_back(static_cast<char>(letter));
    }
    return word;
  }

  WordList list_;
  Markov<VitterTree> spelling_;
};

CodedLetters EncodeWords(ByteSpan letters, const CoderOptions& options) {
  return Positions::Encode(options.positions, 2, [&](std::span<Positions> codes, BitWriter& out) {
    std::array lexicons{Lexicon(options), Lexicon(options)};
    int kind = 0;
    for (auto next = letters.begin(); next != letters.end(); kind ^= 1) {
      std::string word;
      while (next != letters.end() && KindOf(*next) == kind && word.size() < kMaxWordLength) {
        word.push_back(static_cast<char>(*next++));
      }
      lexicons[kind].Write(word, codes[kind], out);
    }
  });
}

Bytes DecodeWords(ByteSpan data, size_t count, const CoderOptions& options) {
  BitReader in(data);
  const std::array codes{Positions(options.positions, in), Positions(options.positions, in)};
  std::array lexicons{Lexicon(options), Lexicon(options)};
  Bytes letters;
  for (int kind = 0; letters.size() < count; kind ^= 1) {
    const std::string word = lexicons[kind].Read(codes[kind], in);
    letters.insert(letters.end(), word.begin(), word.end());
  }
  if (letters.size() != count) ThrowDamaged("the message does not end where it should");
  in.CheckFinished();
  return letters;
}

}  // namespace

const CoderEntry kMtfWordsCoder{.name = "mtf-words",
                                .encode = EncodeWords,
                                .decode = DecodeWords,
                                .takes_states = true,
                                .takes_positions = true,
                                .takes_list = true};

}  // namespace splaypix::core
