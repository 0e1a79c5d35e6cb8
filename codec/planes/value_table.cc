#include "codec/planes/value_table.h"

#include <algorithm>
#include <bit>

#include "codec/base/bit_cost.h"
#include "codec/entropy/splay_counts.h"

namespace splaypix::core {
namespace {

// Codes the gap before each value. Gaps are mostly like the one before, so that is the Markov state
// (by its length in bits), and a gap is its length and then its bits, the first few adaptively.
class GapCoder {
 public:
  template <typename Coder>
  uint32_t Code(Coder& coder, uint32_t gap) {
    length_ = lengths_[length_].Code(coder, std::bit_width(gap / 2));
    const int raw = std::max(length_ - kModelledBits, 0);
    const uint32_t low = gap & ((1U << length_) - 1);
    const uint32_t top =
        length_ == 0 ? 0 : tops_[length_].Code(coder, static_cast<int>(low >> raw));
    return (1U << length_) + (top << raw) + coder.CodeRaw(low & ((1U << raw) - 1), raw);
  }

 private:
  static constexpr int kLengths = 17, kModelledBits = 5;
  std::array<SplayCounts<kLengths>, kLengths> lengths_;
  std::array<SplayCounts<1 << kModelledBits>, kLengths> tops_;
  int length_ = 0;
};

}  // namespace

ValueTable UsedValues(std::span<const uint32_t> counts) {
  ValueTable table;
  for (size_t value = 0; value < counts.size(); ++value) {
    if (counts[value] > 0) table.push_back(static_cast<uint16_t>(value));
  }
  return table;
}

int64_t BitsSavedByRanks(std::span<const uint32_t> counts) {
  const ValueTable table = UsedValues(counts);
  int64_t saved = 0;
  for (size_t rank = 1; rank + 1 < table.size(); ++rank) {
    const int below = table[rank] - table[rank - 1], above = table[rank + 1] - table[rank];
    // A wide gap on one side only is the edge of a cluster, which the predictor copes with.
    const int narrower = std::min(below, above);
    const int spacing = Log2Cost(narrower + std::min(std::max(below, above), 2 * narrower + 1));
    saved += int64_t{counts[table[rank]]} * (spacing - kCostOfBit);
    if (below != above) saved -= Log2Cost(below) + 2 * kCostOfBit;
  }
  return saved / kCostOfBit;
}

void WriteValueTable(const ValueTable& table, Bytes& out) {
  RangeEncoder coder;
  GapCoder gaps;
  uint32_t next = 0;
  for (const uint32_t value : table) {
    gaps.Code(coder, value + 1 - next);
    next = value + 1;
  }
  const Bytes coded = coder.Finish();
  AppendVarint(out, table.size() - 1);
  AppendString(out, coded);
}

ValueTable ReadValueTable(ByteReader& in, uint32_t maxval) {
  ValueTable table(in.Varint(maxval) + 1);
  RangeDecoder coder(in.Take(in.Varint()));
  GapCoder gaps;
  uint32_t next = 0;
  for (uint16_t& value : table) {
    next += gaps.Code(coder, 0);
    if (next - 1 > maxval) ThrowDamaged("a table of values goes above maxval");
    value = static_cast<uint16_t>(next - 1);
  }
  return table;
}

}  // namespace splaypix::core
