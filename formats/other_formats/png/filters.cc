// The loops keep to bytes and have no branches, so that compilers vectorise them.
#include "formats/other_formats/png/filters.h"

#include <algorithm>
#include <cstdlib>

namespace splaypix::core {
namespace {

template <typename Predict>
void Subtract(const RowPair& rows, uint8_t* __restrict out, Predict predict) {
  const uint8_t* row = rows.row;
  const uint8_t* above = rows.above;
  const uint8_t* left = row - rows.pixel_bytes;
  const uint8_t* corner = above - rows.pixel_bytes;
  const size_t size = rows.size;
  for (size_t i = 0; i < size; ++i) out[i] = row[i] - predict(left[i], above[i], corner[i]);
}

uint8_t Distance(uint8_t a, uint8_t b) { return a > b ? a - b : b - a; }

uint8_t Paeth(uint8_t left, uint8_t above, uint8_t corner) {
  const uint8_t to_left = Distance(above, corner), to_above = Distance(left, corner);
  // With both on the same side of the corner, the corner is never the nearest.
  const uint8_t to_corner = (left < corner) == (above < corner) ? 255 : Distance(to_left, to_above);
  const uint8_t nearer = to_left <= to_above ? left : above;
  const uint8_t nearest = to_left <= to_above ? to_left : to_above;
  return nearest <= to_corner ? nearer : corner;
}

uint64_t SumOfMagnitudes(const uint8_t* residuals, size_t size) {
  constexpr size_t kRun = 1 << 20;  // short enough for a 32-bit sum
  uint64_t total = 0;
  for (size_t start = 0; start < size; start += kRun) {
    int sum = 0;
    for (size_t i = start; i < std::min(size, start + kRun); ++i) {
      sum += std::abs(static_cast<uint8_t>(residuals[i] ^ 128) - 128);
    }
    total += sum;
  }
  return total;
}

}  // namespace

void ApplyFilter(RowFilter filter, const RowPair& rows, uint8_t* out) {
  switch (filter) {
    case RowFilter::kNone:
      std::copy_n(rows.row, rows.size, out);
      return;
    case RowFilter::kSub:
      return Subtract(rows, out, [](uint8_t left, uint8_t, uint8_t) { return left; });
    case RowFilter::kUp:
      return Subtract(rows, out, [](uint8_t, uint8_t above, uint8_t) { return above; });
    case RowFilter::kAverage:
      return Subtract(rows, out, [](uint8_t a, uint8_t b, uint8_t) { return (a + b) / 2; });
    case RowFilter::kPaeth:
      return Subtract(rows, out, [](uint8_t a, uint8_t b, uint8_t c) { return Paeth(a, b, c); });
  }
}

RowFilter ChooseFilter(const RowPair& rows, uint8_t* scratch) {
  RowFilter best = RowFilter::kNone;
  uint64_t best_sum = UINT64_MAX;
  for (const RowFilter filter : {RowFilter::kNone, RowFilter::kSub, RowFilter::kUp,
                                 RowFilter::kAverage, RowFilter::kPaeth}) {
    ApplyFilter(filter, rows, scratch);
    const uint64_t sum = SumOfMagnitudes(scratch, rows.size);
    if (sum < best_sum) best = filter, best_sum = sum;
  }
  return best;
}

}  // namespace splaypix::core
