#include "codec/entropy/word_coder.h"

#include <algorithm>
#include <cstring>
#include <memory>
#include <utility>

namespace splaypix::core {
namespace {

// The tree adapts after each stretch of words. Stretches double, since the longer a stream has run,
// the less the next word adds to what is known of it.
constexpr size_t kFirstStretch = 512, kLongestStretch = 16384;

// Counts words down to the next adaptation.
struct Schedule {
  void AdaptIfDue(WeighedTree& tree) {
    if (left > 0) return;
    tree.Adapt();
    left = stretch = std::min(2 * stretch, kLongestStretch);
  }
  size_t stretch = kFirstStretch, left = kFirstStretch;
};

// A long stream has parts that each start with a new word. Parsing is one chain of dependent loads,
// and this gives the processor four to work on.
constexpr size_t kLongStream = 2048, kLongParts = 4;

template <typename Letter>
std::span<Letter> PartOf(std::span<Letter> letters, size_t part, size_t parts) {
  const size_t size = letters.size() / parts;
  return letters.subspan(part * size, part + 1 < parts ? size : std::dynamic_extent);
}

void ReadRawBits(BitReader& in, int raw_bits, std::span<uint16_t> letters) {
  BitReader bits = in;
  const uint64_t mask = (1U << raw_bits) - 1;
  const size_t at_once = kMaxBitsAtOnce / raw_bits;
  for (size_t at = 0; at < letters.size();) {
    const size_t count = std::min(at_once, letters.size() - at);
    uint64_t low = bits.Get(static_cast<int>(count) * raw_bits);
    for (const size_t end = at + count; at < end; ++at, low >>= raw_bits) {
      letters[at] = static_cast<uint16_t>(letters[at] << raw_bits | (low & mask));
    }
  }
  in = bits;
}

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
      longest_(kMaxWordLength / 2),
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
    if (dictionary.Word(word).size() > longest_) longest_ = kMaxWordLength;
  }
  spellings_.resize(dictionary.word_count() * longest_);
  for (int word = 0; word < dictionary.word_count(); ++word) {
    const ByteSpan spelling = dictionary.Word(word);
    std::copy(spelling.begin(), spelling.end(), &spellings_[word * longest_]);
    lengths_[word] = spelling.size() + (spelling.back() == escape_ ? kEndsInEscape : 0);
  }
}

template <size_t kParts>
std::array<std::span<uint16_t>, kParts> WordCoder::Parse(std::span<const uint16_t> letters,
                                                         int raw_bits, uint16_t* room) const {
  // Each letter's column of the parse tree is put where the words will go, which never overtake it.
  for (size_t at = 0; at < letters.size(); ++at) {
    const auto high = static_cast<uint16_t>(letters[at] >> raw_bits);
    room[at] = std::min(high, static_cast<uint16_t>(escape_));
  }
  const Transition* const transitions = transitions_.data();
  const size_t size = letters.size() / kParts;
  uint16_t* ends[kParts];
  size_t rows[kParts] = {};
  for (size_t part = 0; part < kParts; ++part) ends[part] = room + part * size;
  const auto step = [&](size_t part, size_t at) {
    const Transition transition = transitions[rows[part] + room[at]];
    *ends[part] = transition.word;
    rows[part] = transition.next;
    ends[part] += transition.next == 0 ? 1 : 0;
  };
  for (size_t at = 0; at < size; ++at) {
#pragma GCC unroll 4
    for (size_t part = 0; part < kParts; ++part) step(part, part * size + at);
  }
  for (size_t at = kParts * size; at < letters.size(); ++at) step(kParts - 1, at);

  std::array<std::span<uint16_t>, kParts> words;
  for (size_t part = 0; part < kParts; ++part) {
    words[part] = {room + part * size, ends[part] + (rows[part] == 0 ? 0 : 1)};
  }
  return words;
}

template <size_t kParts>
void WordCoder::WriteWords(std::span<const uint16_t> letters, int raw_bits, BitWriter& out) const {
  const auto room = std::make_unique_for_overwrite<uint16_t[]>(letters.size());
  const auto words = Parse<kParts>(letters, raw_bits, room.get());
  const uint8_t* const lengths = lengths_.data();
  WeighedTree tree = start_;
  Schedule schedule;
  for (size_t part = 0; part < kParts; ++part) {
    const uint16_t* spelled = PartOf(letters, part, kParts).data();
    for (std::span<const uint16_t> rest = words[part]; !rest.empty();) {
      schedule.AdaptIfDue(tree);
      const size_t count = std::min(schedule.left, rest.size());
      // Codes are gathered here, so that the writer is called once for several.
      uint64_t bits = 0;
      int bit_count = 0;
      const auto flush = [&] { out.Put(std::exchange(bits, 0), std::exchange(bit_count, 0)); };
      for (size_t at = 0; at < count; ++at) {
        const unsigned word = rest[at], length = lengths[word];
        const int depth = tree.Depth(word);
        spelled += length % kEndsInEscape;
        if (depth <= kMaxBitsAtOnce / 4 && length < kEndsInEscape) [[likely]] {
          bits |= uint64_t{tree.UseCode(word)} << bit_count;
          bit_count += depth;
          if (at % 4 == 3) flush();
          continue;
        }
        flush();
        tree.Write(word, out);
        if (length >= kEndsInEscape) out.PutGamma((spelled[-1] >> raw_bits) - escape_ + 1);
      }
      flush();
      schedule.left -= count;
      rest = rest.subspan(count);
    }
  }
}

void WordCoder::Encode(std::span<const uint16_t> letters, int raw_bits, BitWriter& out) const {
  if (letters.size() < kLongStream) {
    WriteWords<1>(letters, raw_bits, out);
  } else {
    WriteWords<kLongParts>(letters, raw_bits, out);
  }
  if (raw_bits > 0) WriteRawBits(letters, raw_bits, out);
}

template <size_t kLongest>
void WordCoder::ReadWords(BitReader& in, std::span<uint16_t> letters) const {
  constexpr size_t kWordsPerRefill = kMaxBitsAtOnce / WeighedTree::kTableBits;
  BitReader bits = in;  // a local, which the compiler can keep in registers
  WeighedTree tree = start_;
  Schedule schedule;
  const uint16_t* const spellings = spellings_.data();
  const uint8_t* const lengths = lengths_.data();
  uint16_t* next = nullptr;
  const auto read_word = [&] {
    const size_t word = tree.Read(bits), length = lengths[word];
    std::memcpy(next, spellings + word * kLongest, kLongest * sizeof *next);
    if (length < kEndsInEscape) [[likely]] {
      next += length;
    } else {
      next += length - kEndsInEscape;
      next[-1] = static_cast<uint16_t>(escape_ + bits.Gamma() - 1);
      bits.Refill();
    }
  };

  const size_t parts = letters.size() < kLongStream ? 1 : kLongParts;
  for (size_t part = 0; part < parts; ++part) {
    next = PartOf(letters, part, parts).data();
    const uint16_t* const end = next + PartOf(letters, part, parts).size();
    while (next < end) {
      schedule.AdaptIfDue(tree);
      // So many words cannot run past the end.
      size_t count = std::clamp<size_t>((end - next) / kLongest, 1, schedule.left);
      schedule.left -= count;
      for (; count >= kWordsPerRefill; count -= kWordsPerRefill) {
        bits.Refill();
#pragma GCC unroll 8
        for (size_t word = 0; word < kWordsPerRefill; ++word) read_word();
      }
      for (bits.Refill(); count > 0; --count) read_word();
    }
  }
  in = bits;
}

void WordCoder::Decode(BitReader& in, int raw_bits, std::span<uint16_t> letters) const {
  if (longest_ == kMaxWordLength) {
    ReadWords<kMaxWordLength>(in, letters);
  } else {
    ReadWords<kMaxWordLength / 2>(in, letters);
  }
  if (raw_bits > 0) ReadRawBits(in, raw_bits, letters);
}

}  // namespace splaypix::core
