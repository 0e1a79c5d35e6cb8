#include "codec/drawn/lean/letters/streamed_letters.h"

#include <algorithm>

namespace splaypix::core::drawn::lean {

StreamedDecoder::StreamedDecoder(const Codebooks& codebooks, ByteSpan letters, ByteSpan raw,
                                 size_t tiles)
    : raw_(raw) {
  ByteReader bytes(letters);
  const ByteSpan first_track = bytes.Take(bytes.Varint());
  TrackReaders in{BitReader(first_track), BitReader(bytes.rest())};
  std::copy(codebooks.usual().begin(), codebooks.usual().end(), codebook_of_.begin());
  ReadCodebookChoices(in[0]);

  // A word takes at least a bit.
  const size_t most = std::min<uint64_t>(tiles * kMostLettersInTile,
                                         uint64_t{8} * WordCoder::kMaxWordLength * letters.size());
  const uint64_t total = in[0].Delta() - 1;
  if (total > most) ThrowDamaged("a slice has too many letters");
  letters_ = std::make_unique_for_overwrite<uint16_t[]>(total + kMostLettersInTile + 1);
  end_ = &letters_[total];
  cursors_.fill({end_, 0});
  for (uint64_t start = 0, first_free = 0; start < total;) {
    const uint64_t codebook = first_free + in[0].Gamma() - 1, count = in[0].Delta() - 1;
    if (codebook >= kAll.codebook || count == 0 || count > total - start) {
      ThrowDamaged("the streams of a slice do not add up");
    }
    const std::span<uint16_t> place(&letters_[start], count);
    const uint64_t before = in[0].bit_count() + in[1].bit_count();
    codebooks.Words(static_cast<int>(codebook)).Decode(in, 0, place);
    streams_.push_back(
        {static_cast<int>(codebook), place, in[0].bit_count() + in[1].bit_count() - before});
    cursors_[codebook] = {place.data(), place[0]};
    start += count;
    first_free = codebook + 1;
  }
  for (BitReader& track : in) track.CheckFinished();
  std::fill_n(&letters_[total], kMostLettersInTile + 1, 0);

  uint16_t all_bits = 0;
  for (const uint16_t letter : std::span(letters_.get(), total)) all_bits |= letter;
  if (all_bits >= kNumberRanges.size()) ThrowDamaged("a stream has an impossible letter");
}

void StreamedDecoder::ReadCodebookChoices(BitReader& in) {
  for (uint64_t next = in.Delta() - 1; next < kAll.context; next += in.Delta()) {
    const AlphabetShape& shape = kAlphabets[AlphabetOfContext(static_cast<int>(next))];
    const auto choice = static_cast<int>(in.Get(CodebookBits(shape)));
    if (choice >= shape.codebooks) ThrowDamaged("a context names an impossible codebook");
    codebook_of_[next] = static_cast<uint8_t>(choice);
  }
}

void StreamedDecoder::Check() const {
  raw_.CheckInside();
  uintptr_t overrun = 0;
  for (const Cursor& cursor : cursors_) {
    overrun |= reinterpret_cast<uintptr_t>(end_) - reinterpret_cast<uintptr_t>(cursor.place);
  }
  if (static_cast<intptr_t>(overrun) < 0) ThrowDamaged("a stream of letters ends too early");
}

uint64_t StreamedDecoder::bits() const {
  uint64_t sum = raw_.bit_count();
  for (const Stream& stream : streams_) {
    sum += stream.bits * (cursors_[stream.codebook].place - stream.letters.data()) /
           stream.letters.size();
  }
  return sum;
}

}  // namespace splaypix::core::drawn::lean
