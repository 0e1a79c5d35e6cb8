#include "codec/drawn/lean/letters/letter_writers.h"

#include <memory>

#include "codec/drawn/lean/letters/counted_letters.h"
#include "codec/drawn/lean/letters/streamed_letters.h"

namespace splaypix::core::drawn::lean {
namespace {

// What naming a codebook costs, with the gap to its context.
constexpr uint64_t kCostOfChoice = 18 * kCostOfBit;

// Numbered through all the alphabets.
int BestCodebook(const Codebooks& codebooks, const Histogram& histogram) {
  const size_t alphabet = AlphabetOfContext(histogram.context);
  const AlphabetShape& shape = kAlphabets[alphabet];
  std::array<uint8_t, kNumberLetters> used;
  size_t used_count = 0;
  for (int letter = 0; letter < shape.letters; ++letter) {
    used[used_count] = static_cast<uint8_t>(letter);
    used_count += histogram.counts[letter] > 0;
  }
  const auto cost = [&](int codebook) {
    const uint16_t* const costs = codebooks.Costs(codebook);
    uint64_t sum = 0;
    for (const uint8_t letter : std::span(used).first(used_count)) {
      sum += uint64_t{histogram.counts[letter]} * costs[letter];
    }
    return sum;
  };
  int best = codebooks.UsualCodebook(histogram.context);
  uint64_t least = cost(best);
  // No codebook beats the letters' own entropy, which rules out most searches.
  uint64_t entropy = 0;
  for (const uint8_t letter : std::span(used).first(used_count)) {
    const uint64_t count = histogram.counts[letter];
    entropy += count * (Log2Cost(histogram.total) - Log2Cost(count));
  }
  if (least <= entropy + kCostOfChoice) return best;
  const int first = FirstOf(alphabet).codebook;
  for (int codebook = first; codebook < first + shape.codebooks; ++codebook) {
    const uint64_t own = cost(codebook) + kCostOfChoice;
    if (own < least) least = own, best = codebook;
  }
  return best;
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
