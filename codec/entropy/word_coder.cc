#include "codec/entropy/word_coder.h"

#include <algorithm>
#include <cstring>
#include <memory>
#include <utility>

#include "codec/base/compiler.h"
#include "codec/base/left_out.h"

namespace splaypix::core {
namespace {

// The tree adapts after each stretch of words. Stretches double, since the longer a stream has run,
// the less the next word adds to what is known of it.
constexpr size_t kFirstStretch = 512, kLongestStretch = 16384;

// The dictionaries of a small image do not fit in the near caches together. With so many letters,
// fetching all of one at once is faster than missing its lines one by one.
constexpr size_t kLeastToPrefetch = 32;

// Each copy of the loop that reads words takes 2 kB.
[[maybe_unused]] constexpr int kUnrolledWords = kSmall ? 1 : 8;

// Counts words down to the next adaptation.
struct Schedule {
  const WordCode& AdaptIfDue(WeighedTree& tree) {
    if (left == 0) {
      tree.Adapt();
      left = stretch = std::min(2 * stretch, kLongestStretch);
    }
    return tree.code();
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

#if SPLAYPIX_GNU_EXTENSIONS
using EightLetters = uint16_t __attribute__((vector_size(16)));
#endif

SPLAYPIX_HOT inline void WidenEight(const uint8_t* narrow, uint16_t* letters) {
#if SPLAYPIX_GNU_EXTENSIONS && (defined(__clang__) || __GNUC__ >= 12)
  // gcc 12 makes six instructions of a conversion, and one of this.
  using SixteenBytes = uint8_t __attribute__((vector_size(16)));
  using TwoHalves = uint64_t __attribute__((vector_size(16)));
  uint64_t eight = 0;
  std::memcpy(&eight, narrow, sizeof eight);
  const auto bytes = reinterpret_cast<SixteenBytes>(TwoHalves{eight, 0});
  const SixteenBytes wide = __builtin_shufflevector(bytes, SixteenBytes{}, 0, 16, 1, 17, 2, 18, 3,
                                                    19, 4, 20, 5, 21, 6, 22, 7, 23);
  std::memcpy(letters, &wide, sizeof wide);
#else
  std::copy_n(narrow, 8, letters);
#endif
}

// Each letter's column of the parse tree: its high bits, or the escape.
void FindColumns(std::span<const uint16_t> letters, int raw_bits, uint16_t escape,
                 uint8_t* columns) {
  size_t at = 0;
#if SPLAYPIX_GNU_EXTENSIONS
  using EightColumns = uint8_t __attribute__((vector_size(8)));
  for (; at + 8 <= letters.size(); at += 8) {
    EightLetters high;
    std::memcpy(&high, &letters[at], sizeof high);
    high >>= raw_bits;
    const auto eight = __builtin_convertvector(high < escape ? high : escape, EightColumns);
    std::memcpy(columns + at, &eight, sizeof eight);
  }
#endif
  for (; at < letters.size(); ++at) columns[at] = std::min<int>(letters[at] >> raw_bits, escape);
}

#if SPLAYPIX_GNU_EXTENSIONS
// Where the raw bits of eight letters, or else four, fit in 16, a multiplication by lane moves each
// one's to the top.
template <int kRawBits>
size_t ReadFewRawBits(BitReader& bits, std::span<uint16_t> letters) {
  constexpr int kTogether = kRawBits <= 2 ? 8 : 4, kEightsPerRefill = kMaxBitsAtOnce / 8 / kRawBits;
  using TwoHalves = uint64_t __attribute__((vector_size(16)));
  const auto four_times = [](uint64_t low) { return (low & 0xFFFF) * 0x0001000100010001U; };
  EightLetters lifts;
  for (int lane = 0; lane < 8; ++lane) lifts[lane] = 1 << (16 - (lane % kTogether + 1) * kRawBits);
  size_t at = 0;
  while (at + size_t{8} * kEightsPerRefill <= letters.size()) {
    bits.Refill();
    uint64_t low = bits.Peek(kMaxBitsAtOnce);
    bits.Skip(8 * kRawBits * kEightsPerRefill);
#pragma GCC unroll 8
    for (int round = 0; round < kEightsPerRefill; ++round, at += 8, low >>= 8 * kRawBits) {
      const TwoHalves halves = {four_times(low), four_times(low >> (8 - kTogether) * kRawBits)};
      EightLetters eight, copies;
      std::memcpy(&copies, &halves, sizeof copies);
      std::memcpy(&eight, &letters[at], sizeof eight);
      eight = eight << kRawBits | (lifts * copies) >> (16 - kRawBits);
      std::memcpy(&letters[at], &eight, sizeof eight);
    }
  }
  return at;
}
#endif

void ReadRawBits(BitReader& in, int raw_bits, std::span<uint16_t> letters) {
  BitReader bits = in;
  const uint64_t mask = (1U << raw_bits) - 1;
  const size_t at_once = kMaxBitsAtOnce / raw_bits;
  size_t at = 0;
#if SPLAYPIX_GNU_EXTENSIONS
  if (raw_bits == 1) at = ReadFewRawBits<1>(bits, letters);
  if (raw_bits == 2) at = ReadFewRawBits<2>(bits, letters);
  if (raw_bits == 3) at = ReadFewRawBits<3>(bits, letters);
  if (raw_bits == 4) at = ReadFewRawBits<4>(bits, letters);
#endif
  while (at < letters.size()) {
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
  for (; 8 * raw_bits <= kMaxBitsAtOnce && at + 8 <= letters.size(); at += 8) {
    uint64_t low = 0;
#pragma GCC unroll 8
    for (int back = 7; back >= 0; --back) low = low << raw_bits | (letters[at + back] & mask);
    out.Put(low, 8 * raw_bits);
  }
  for (; at < letters.size(); ++at) out.Put(letters[at] & mask, raw_bits);
}

}  // namespace

WordCoder::WordCoder(std::span<const uint32_t> letter_weights)
    : WordCoder(VerhoeffDictionary(
          letter_weights, {.max_words = WordCode::kMaxWords,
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
      const int word = step < 0 ? ~step : dictionary.WordBelow(step);
      transitions_.push_back((step < 0 ? 1 << 24 : step * letters) | word << 16);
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
std::array<ByteSpan, kParts> WordCoder::Parse(ByteSpan columns, uint8_t* room) const {
  const uint32_t* const transitions = transitions_.data();
  const size_t size = columns.size() / kParts;
  uint8_t* ends[kParts];
  size_t rows[kParts] = {};
#pragma GCC unroll 4
  for (size_t part = 0; part < kParts; ++part) ends[part] = room + part * size;
  const auto step = [&](size_t part, size_t column) {
    const uint32_t transition = transitions[rows[part] + column];
    rows[part] = transition & 0xFFFF;
    *ends[part] = static_cast<uint8_t>(transition >> 16);
    ends[part] += transition >> 24;
  };
  for (const uint8_t& column : columns.first(size)) {
#pragma GCC unroll 4
    for (size_t part = 0; part < kParts; ++part) step(part, (&column)[part * size]);
  }
  for (const uint8_t column : columns.subspan(kParts * size)) step(kParts - 1, column);

  std::array<ByteSpan, kParts> words;
#pragma GCC unroll 4
  for (size_t part = 0; part < kParts; ++part) {
    words[part] = {room + part * size, ends[part] + (rows[part] == 0 ? 0 : 1)};
  }
  return words;
}

template <size_t kParts>
void WordCoder::WriteWords(std::span<const uint16_t> letters, int raw_bits, TrackWriters& out,
                           uint8_t* scratch) const {
  FindColumns(letters, raw_bits, escape_, scratch);
  const auto words = Parse<kParts>({scratch, letters.size()}, scratch + letters.size());
  const uint8_t* const lengths = lengths_.data();
  WeighedTree tree(start_);
  const WordCode* code = nullptr;
  Schedule schedule;
  const uint16_t* spelled = nullptr;
  BitWriter *due = &out[0], *other = &out[1];
  const auto write_one = [&](unsigned word) {
    code->Write(word, *due);
    tree.Count(word);
    spelled += lengths[word] % kEndsInEscape;
    if (lengths[word] >= kEndsInEscape) due->PutGamma((spelled[-1] >> raw_bits) - escape_ + 1);
    std::swap(due, other);
  };
  // Calls each writer only once. Returns false, having done nothing, where a word needs more care.
  constexpr size_t kBatch = 8;
  const auto write_batch = [&](const uint8_t* batch) {
    uint64_t bits[2] = {};
    unsigned counts[2] = {}, length = 0;
#pragma GCC unroll 8
    for (int at = kBatch - 1; at >= 0; --at) {
      const unsigned word = batch[at], depth = code->Depth(word);
      bits[at % 2] = bits[at % 2] << depth % 64 | code->Bits(word);
      counts[at % 2] += depth;
      length += lengths[word];
      ComputeNow(bits[at % 2]);  // or gcc keeps all eight codes until after the test below
    }
    const unsigned most = std::max(counts[0], counts[1]);
    if (most > kMaxBitsAtOnce || length >= kEndsInEscape) return false;
#pragma GCC unroll 8
    for (size_t at = 0; at < kBatch; ++at) tree.Count(batch[at]);
    due->Put(bits[0], static_cast<int>(counts[0]));
    other->Put(bits[1], static_cast<int>(counts[1]));
    spelled += length;
    return true;
  };

  for (size_t part = 0; part < kParts; ++part) {
    spelled = PartOf(letters, part, kParts).data();
    for (ByteSpan rest = words[part]; !rest.empty();) {
      code = &schedule.AdaptIfDue(tree);
      const size_t count = std::min(schedule.left, rest.size());
      for (size_t at = 0; at < count; at += kBatch) {
        if (at + kBatch <= count && write_batch(&rest[at])) continue;
        for (const uint8_t word : rest.subspan(at, std::min(kBatch, count - at))) write_one(word);
      }
      schedule.left -= count;
      rest = rest.subspan(count);
    }
  }
}

void WordCoder::Encode(std::span<const uint16_t> letters, int raw_bits, TrackWriters& out,
                       Bytes& scratch) const {
  if (letters.size() >= kLeastToPrefetch) {
    Prefetch(transitions_.data(), transitions_.size() * sizeof transitions_[0]);
    start_.code.PrefetchForWriting();
  }
  scratch.resize(std::max(scratch.size(), 2 * letters.size()));
  if (letters.size() < kLongStream) {
    WriteWords<1>(letters, raw_bits, out, scratch.data());
  } else {
    WriteWords<kLongParts>(letters, raw_bits, out, scratch.data());
  }
  if (raw_bits > 0) WriteRawBits(letters, raw_bits, out[0]);
}

template <size_t kLongest>
void WordCoder::ReadWords(TrackReaders& in, std::span<uint16_t> letters) const {
  constexpr size_t kWordsPerRefill = kMaxBitsAtOnce / WordCode::kTableBits;
  BitReader due = in[0], other = in[1];  // locals, which the compiler can keep in registers
  bool swapped = false;
  WeighedTree tree(start_);
  const WordCode* code = nullptr;
  Schedule schedule;
  const uint8_t* const spellings = spellings_.data();
  const uint8_t* const lengths = lengths_.data();
  uint16_t* next = nullptr;
  const auto read_word = [&](BitReader& bits) SPLAYPIX_HOT_LAMBDA {
    const size_t word = code->Read(bits), length = lengths[word];
    tree.Count(word);
    for (size_t at = 0; at < kLongest; at += 8)
      WidenEight(spellings + word * kLongest + at, next + at);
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
      code = &schedule.AdaptIfDue(tree);
      // So many words cannot run past the end.
      const size_t safe = std::min<size_t>((end - next) / kLongest, schedule.left);
      size_t rounds = safe / (2 * kWordsPerRefill);
      schedule.left -= rounds * 2 * kWordsPerRefill;
      if (rounds == 0) {
        due.Refill();
        read_word(due);
        std::swap(due, other);
        swapped = !swapped;
        --schedule.left;
      }
      for (; rounds > 0; --rounds) {
        due.Refill();
        other.Refill();
#pragma GCC unroll kUnrolledWords
        for (size_t word = 0; word < kWordsPerRefill; ++word) {
          read_word(due);
          read_word(other);
        }
      }
    }
  }
  in[swapped ? 1 : 0] = due;
  in[swapped ? 0 : 1] = other;
}

void WordCoder::Decode(TrackReaders& in, int raw_bits, std::span<uint16_t> letters) const {
  if (letters.size() >= kLeastToPrefetch) {
    start_.code.PrefetchForReading();
    Prefetch(lengths_.data(), lengths_.size());
    Prefetch(spellings_.data(), spellings_.size());
  }
  if (longest_ == kMaxWordLength) {
    ReadWords<kMaxWordLength>(in, letters);
  } else {
    ReadWords<kMaxWordLength / 2>(in, letters);
  }
  if (raw_bits > 0) ReadRawBits(in[0], raw_bits, letters);
}

}  // namespace splaypix::core
