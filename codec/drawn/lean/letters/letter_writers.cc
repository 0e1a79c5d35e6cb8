#include "codec/drawn/lean/letters/letter_writers.h"

#include <memory>

#include "codec/drawn/lean/letters/counted_letters.h"
#include "codec/drawn/lean/letters/streamed_letters.h"

namespace splaypix::core::drawn::lean {
namespace {

// What naming a codebook costs, with the gap to its context.
constexpr int kCostOfChoice = 18 * kCostOfBit;

// Numbered through all the alphabets.
int BestCodebook(const Codebooks& codebooks, const Histogram& histogram) {
  const size_t alphabet = AlphabetOfContext(histogram.context);
  const AlphabetShape& shape = kAlphabets[alphabet];
  const int first = FirstOf(alphabet).codebook, usual = codebooks.UsualCodebook(histogram.context);
  // Counts of 16 bits let the search below be made of vector instructions.
  const int shift = std::max(Octave(histogram.total) - 15, 0), choice = kCostOfChoice >> shift;
  const auto count = [&](int letter) {
    return static_cast<uint16_t>((histogram.counts[letter] + (1U << shift) - 1) >> shift);
  };
  std::array<uint8_t, kNumberLetters> letters;
  size_t used = 0;
  for (int letter = 0; letter < shape.letters; ++letter) {
    letters[used] = static_cast<uint8_t>(letter);
    used += histogram.counts[letter] > 0;
  }
  // No codebook beats the letters' own entropy, which rules out most searches.
  int excess = 0;
  for (const uint8_t letter : std::span(letters).first(used)) {
    const int own = Log2Cost(histogram.total) - Log2Cost(histogram.counts[letter]);
    excess += count(letter) * (codebooks.Costs(letter)[usual] - own);
  }
  if (excess <= choice) return usual;

  std::array<int, 256> sums{};
  for (const uint8_t letter : std::span(letters).first(used)) {
    const uint16_t* const costs = codebooks.Costs(letter) + first;
    const uint16_t times = count(letter);
    for (int book = 0; book < shape.codebooks; ++book) sums[book] += times * costs[book];
  }
  int least = INT32_MAX;
  for (int book = 0; book < shape.codebooks; ++book) least = std::min(least, sums[book]);
  if (least + choice >= sums[usual - first]) return usual;
  return first + static_cast<int>(std::find(sums.begin(), sums.end(), least) - sums.begin());
}

void WriteCodebookChoices(const Codebooks& codebooks, std::span<const int16_t> codebook_of,
                          BitWriter& out) {
  int last = -1;
  for (int context = 0; context < kAll.context; ++context) {
    if (codebook_of[context] < 0 || codebook_of[context] == codebooks.UsualCodebook(context)) {
      continue;
    }
    const size_t alphabet = AlphabetOfContext(context);
    out.PutDelta(context - std::exchange(last, context));
    out.Put(codebook_of[context] - FirstOf(alphabet).codebook, CodebookBits(kAlphabets[alphabet]));
  }
  out.PutDelta(kAll.context - last);
}

}  // namespace

Bytes WriteCounted(const Codebooks& codebooks, const LetterRecorder& recorder,
                   std::span<uint64_t> places) {
  static_assert(ShapeOf(Alphabet::kPick).letters <= kFewLetters &&
                ShapeOf(Alphabet::kRank).letters > kFewLetters);
  Forest forest(codebooks);
  RangeEncoder coder;
  size_t done = 0;
  const auto write_up_to = [&](size_t end) {
    for (const auto [context, value] : recorder.letters().subspan(done, end - done)) {
      if (context < kFirstOf<Alphabet::kRank>.context) {
        forest.TreeOf<SmallTree>(context).Encode(coder, value);
      } else {
        forest.TreeOf<LargeTree>(context).Encode(coder, value);
      }
    }
    done = end;
  };
  for (uint64_t& place : places) {
    write_up_to(place);
    place = coder.bits();
  }
  write_up_to(recorder.letters().size());
  return coder.Finish();
}

Bytes WriteStreamed(const Codebooks& codebooks, const LetterRecorder& recorder) {
  std::vector<int16_t> codebook_of(kAll.context, -1);
  std::vector<size_t> counts(kAll.codebook);
  for (const Histogram& histogram : recorder.histograms()) {
    if (histogram.total == 0) continue;
    const int codebook = BestCodebook(codebooks, histogram);
    codebook_of[histogram.context] = static_cast<int16_t>(codebook);
    counts[codebook] += histogram.total;
  }

  const size_t total = recorder.letters().size();
  TrackWriters out{BitWriter(total / 4), BitWriter(total / 4)};
  WriteCodebookChoices(codebooks, codebook_of, out[0]);
  const auto sorted = std::make_unique_for_overwrite<uint16_t[]>(total);
  std::vector<uint16_t*> cursors(kAll.codebook);
  uint16_t* next = sorted.get();
  for (int codebook = 0; codebook < kAll.codebook; ++codebook) {
    cursors[codebook] = std::exchange(next, next + counts[codebook]);
  }
  for (const auto [context, value] : recorder.letters()) *cursors[codebook_of[context]]++ = value;

  out[0].PutDelta(total + 1);
  Bytes scratch;
  for (int codebook = 0, last = -1; codebook < kAll.codebook; ++codebook) {
    const size_t count = counts[codebook];
    if (count == 0) continue;
    out[0].PutGamma(codebook - std::exchange(last, codebook));
    out[0].PutDelta(count + 1);
    codebooks.Words(codebook).Encode({cursors[codebook] - count, count}, 0, out, scratch);
  }
  const Bytes first = out[0].Finish(), second = out[1].Finish();
  Bytes bytes;
  AppendString(bytes, first);
  Append(bytes, second);
  return bytes;
}

}  // namespace splaypix::core::drawn::lean
