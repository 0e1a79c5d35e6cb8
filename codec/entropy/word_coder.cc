#include "codec/entropy/word_coder.h"

#include <algorithm>
#include <memory>

namespace splaypix::core {
namespace {

// The tree adapts after each stretch of words. Stretches double, since the longer a stream has run,
// the less the next word adds to what is known of it.
constexpr size_t kFirstStretch = 512, kLongestStretch = 16384;

size_t NextStretch(size_t stretch) { return std::min(2 * stretch, kLongestStretch); }

void WriteRawBits(std::span<const uint16_t> letters, int raw_bits, BitWriter& out) {
  const uint64_t mask = (1U << raw_bits) - 1;
  size_t at = 0;
  for (; at + 3 <= letters.size(); at += 3) {
    const uint64_t rest = (letters[at + 1] & mask) | (letters[at + 2] & mask) << raw_bits;
    out.Put((letters[at] & mask) | rest << raw_bits, 3 * raw_bits);
  }
  for (; at < letters.size(); ++at) out.Put(letters[at] & mask, raw_bits);
}

}  // namespace

WordCoder::WordCoder(std::span<const uint32_t> letter_weights)
    : WordCoder(VerhoeffDictionary(
          letter_weights, {.max_words = WeighedTree::kMaxWords,
                           .max_length = kMaxWordLength,
                           .final_letter = static_cast<int>(letter_weights.size()) - 1})) {}

WordCoder::WordCoder(const VerhoeffDictionary& dictionary)
    : escape_(dictionary.letter_count() - 1),
      spellings_(dictionary.word_count()),
      lengths_(dictionary.word_count()),
      start_(dictionary.weights()) {
  const int letters = dictionary.letter_count();
  transitions_.reserve(dictionary.node_count() * letters);
  for (int node = 0; node < dictionary.node_count(); ++node) {
    for (int letter = 0; letter < letters; ++letter) {
      const int32_t step = dictionary.Step(node, letter);
      transitions_.push_back(
          {static_cast<uint16_t>(std::max(step, 0) * letters),
           static_cast<uint16_t>(step < 0 ? ~step : dictionary.WordBelow(step))});
    }
  }
  for (int word = 0; word < dictionary.word_count(); ++word) {
    const ByteSpan spelling = dictionary.Word(word);
    std::copy(spelling.begin(), spelling.end(), spellings_[word].begin());
    lengths_[word] = spelling.size() + (spelling.back() == escape_ ? kEndsInEscape : 0);
  }
}

size_t WordCoder::Parse(std::span<const uint16_t> letters, int raw_bits, uint16_t* words) const {
  size_t count = 0, row = 0;
  for (const unsigned letter : letters) {
    const Transition* const column = &transitions_[std::min(letter >> raw_bits, escape_)];
    words[count] = column[row].word;
    row = column[row].next;
    count += row == 0 ? 1 : 0;
  }
  return count + (row == 0 ? 0 : 1);
}

void WordCoder::Encode(std::span<const uint16_t> letters, int raw_bits, BitWriter& out) const {
  const auto words = std::make_unique_for_overwrite<uint16_t[]>(letters.size() + 1);
  const size_t count = Parse(letters, raw_bits, words.get());

  BitWriter bits = std::move(out);  // a local, which the compiler can keep in registers
  WeighedTree tree = start_;
  size_t spelled = 0;
  for (size_t at = 0, stretch = kFirstStretch; at < count; stretch = NextStretch(stretch)) {
    if (at > 0) tree.Adapt();
    for (const size_t end = std::min(count, at + stretch); at < end; ++at) {
      tree.Write(words[at], bits);
      const unsigned length = lengths_[words[at]];
      spelled += length % kEndsInEscape;
      if (length >= kEndsInEscape) [[unlikely]] {
        bits.PutGamma((letters[spelled - 1] >> raw_bits) - escape_ + 1);
      }
    }
  }
  if (raw_bits > 0) WriteRawBits(letters, raw_bits, bits);
  out = std::move(bits);
}

void WordCoder::Decode(BitReader& in, int raw_bits, std::span<uint16_t> letters) const {
  constexpr size_t kWordsPerRefill = 4;
  static_assert(kWordsPerRefill * WeighedTree::kTableBits <= kMaxBitsAtOnce);

  BitReader bits = in;  // a local, which the compiler can keep in registers
  WeighedTree tree = start_;
  uint16_t* next = letters.data();
  const uint16_t* const end = next + letters.size();
  const auto* const spellings = spellings_.data();
  const uint8_t* const lengths = lengths_.data();

  const auto read_word = [&] {
    const int word = tree.Read(bits);
    const auto spelling = spellings[word];
    std::copy(spelling.begin(), spelling.end(), next);
    next += lengths[word] % kEndsInEscape;
    if (lengths[word] >= kEndsInEscape) [[unlikely]] {
      next[-1] = static_cast<uint16_t>(escape_ + bits.Gamma() - 1);
      bits.Refill();
    }
    return next < end;
  };
  for (size_t stretch = kFirstStretch; next < end; stretch = NextStretch(stretch)) {
    if (next != letters.data()) tree.Adapt();
    for (size_t read = 0; read < stretch; read += kWordsPerRefill) {
      bits.Refill();
      // NOLINTNEXTLINE(misc-redundant-expression): each call reads another word.
      if (!(read_word() && read_word() && read_word() && read_word())) break;
    }
  }
  if (raw_bits > 0) {
    for (uint16_t& letter : letters) {
      letter = static_cast<uint16_t>(letter << raw_bits | bits.Get(raw_bits));
    }
  }
  in = bits;
}

}  // namespace splaypix::core
