#include "codec/bands/sample_decoder.h"

namespace splaypix::core::bands {

SampleDecoder::SampleDecoder(const std::vector<NumberMap>& maps, ByteSpan tail,
                             const BandContext& context, PixelView block)
    : maps_(maps), context_(context), block_(block), tail_(tail), row_(block.width) {
  for (const NumberMap& map : maps) {
    map_of_band_.insert(map_of_band_.end(), map.bands, memories_.size());
    memories_.push_back(map.MakeMemory(block.pixel_count()));
  }
}

// `change` gets a copy of the tail's reader, which can then stay in registers.
template <typename Change>
void SampleDecoder::ChangeUnmarked(const uint8_t* marks, const Change& change) {
  BitReader tail = tail_;
  uint64_t* const row = row_.data();
  for (size_t x = 0, width = row_.size(); x < width; ++x) {
    if (marks == nullptr || marks[x] == kUnmarked) row[x] = change(row[x], tail);
  }
  tail_ = tail;
}

void SampleDecoder::TurnNumbersToKeys(size_t map_index, const uint8_t* marks) {
  const NumberMap& map = maps_[map_index];
  const FloatLayout layout(context_.format.bits, map.spare);
  switch (map.kind) {
    case MapKind::kPlain:
    case MapKind::kGradient:
      return;
    case MapKind::kTable:
      return ChangeUnmarked(marks, [table = std::span(map.table)](uint64_t number, BitReader&) {
        if (number >= table.size()) ThrowDamaged("a sample is not in its table of values");
        return table[number];
      });
    case MapKind::kLattice:
      return ChangeUnmarked(marks, [&](uint64_t number, BitReader& tail) {
        const auto n = static_cast<int32_t>(number);
        LatticeMemory::Slot& slot = memories_[map_index].SlotOf(n);
        if (!slot.Holds(n)) {
          const int64_t correction = map.lattice.corrected ? Unfold(tail.Gamma() - 1) : 0;
          slot = {map.lattice.KeyAt(n, layout) + correction, n, true};
        }
        return slot.key;
      });
    case MapKind::kKnee:
      return ChangeUnmarked(marks, [layout, knee = map.knee](uint64_t number, BitReader& tail) {
        if (number == 0) return number;
        const uint64_t count = Magnitude(number);
        const int finer = FinerBits(layout, knee, count);
        const uint64_t base = static_cast<uint64_t>(knee - 1 - finer) << layout.fraction_bits;
        return LowBits(base + (count << finer | tail.Get(finer)), 63) ^ (0 - (number >> 63));
      });
  }
}

Word SampleDecoder::WholeSample() {
  Word sample = 0;
  for (size_t i = 0; i < context_.format.sample_bytes(); ++i) sample |= tail_.Get(8) << 8 * i;
  return sample;
}

Word SampleDecoder::MarkedSample(int mark, uint32_t band, uint32_t x, uint32_t y) {
  const BandFormat& format = context_.format;
  if (mark >= kFirstRemembered) {
    const size_t place = mark - kFirstRemembered;
    if (place == remembered_.size()) remembered_.push_back(WholeSample());
    if (place < remembered_.size()) return remembered_[place];
  }
  if (mark == kAsLeft && x > 0) return row_[x - 1];
  if (mark == kAsAbove && y > 0) return LoadSample(block_, format, band, x, y - 1);
  if (mark == kAsBandBefore && band > 0) return LoadSample(block_, format, band - 1, x, y);
  if (mark == kAsPageBefore && context_.before != nullptr) {
    return LoadSample(context_.before->pixels.view(), format, band, x, y);
  }
  if (mark != kInTail) ThrowDamaged("a mark stands for a sample that is not there");
  return WholeSample();
}

// Goes all the way to samples, since each needs the one to its left, marked or not.
void SampleDecoder::AddGradients(int spare, uint32_t band, uint32_t y, const uint8_t* marks) {
  const BandFormat format = context_.format;
  const FloatLayout layout(format.bits, spare);
  above_.resize(row_.size());
  if (y > 0) LoadRow(block_, format, band, y - 1, above_.data());
  const auto key_at = [&](uint32_t x, uint32_t line) {
    return KeyOf(line == y ? row_[x] : above_[x], format, spare);
  };
  for (uint32_t x = 0; x < row_.size(); ++x) {
    if (marks != nullptr && marks[x] != kUnmarked) {
      row_[x] = MarkedSample(marks[x], band, x, y);
    } else {
      const uint64_t key = row_[x] + GradientAt(x, y, key_at);
      row_[x] = format.type == SampleType::kFloat ? layout.SampleOf(key) : key;
    }
  }
}

void SampleDecoder::DecodeRow(uint32_t band, uint32_t y, const int32_t* codes,
                              const uint8_t* marks) {
  const NumberMap& map = maps_[map_of_band_[band]];
  const uint64_t origin = map.origin, step = map.step;
  const int tail_bits = map.tail_bits;
  uint64_t* const row = row_.data();
  const size_t width = row_.size();
  for (size_t x = 0; x < width; ++x) row[x] = static_cast<uint64_t>(codes[x]) << tail_bits;
  if (tail_bits > 0) {
    ChangeUnmarked(marks,
                   [=](uint64_t high, BitReader& tail) { return high | tail.Get(tail_bits); });
  }
  if (step != 1) {
    for (uint64_t& number : row_) number *= step;
  }
  if (origin != 0) {
    for (uint64_t& number : row_) number += origin;
  }
  if (map.kind == MapKind::kGradient) {
    AddGradients(map.spare, band, y, marks);
    return StoreRow(row, context_.format, band, y, block_);
  }
  TurnNumbersToKeys(map_of_band_[band], marks);
  if (context_.format.type == SampleType::kFloat) {
    const FloatLayout layout(context_.format.bits, map.spare);
    for (uint64_t& key : row_) key = layout.SampleOf(key);
  }
  for (uint32_t x = 0; marks != nullptr && x < width; ++x) {
    if (marks[x] != kUnmarked) row[x] = MarkedSample(marks[x], band, x, y);
  }
  StoreRow(row, context_.format, band, y, block_);
}

}  // namespace splaypix::core::bands
