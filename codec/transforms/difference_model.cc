#include "codec/transforms/difference_model.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "codec/base/tiles.h"

namespace splaypix::core {
namespace {

constexpr uint64_t kHashFactor = 0x9E3779B97F4A7C15;
// Ordered dither repeats after so many pixels, or after a part of them.
constexpr uint32_t kDitherPeriod = 8, kLead = 2 * kDitherPeriod;
// With coarser steps there are so few colours that the drawn coder copies their patterns.
constexpr int kCoarsestStep = 64;

// kLead pixels before a tile's row, then those of the row, each as one number. Sums and differences
// of such numbers are those of their samples, side by side.
using Colours = std::array<uint64_t, kLead + kTileSide>;

template <size_t kPixelBytes>
void ReadColours(const uint8_t* row, uint32_t x, uint32_t count, uint32_t lead, Colours& colours) {
  const auto read = [](const uint8_t* pixel) {
    uint64_t colour = 0;
    for (size_t i = 0; i < kPixelBytes; ++i) colour |= uint64_t{pixel[i]} << 8 * i;
    return colour;
  };
  for (uint32_t i = kLead - lead; i < kLead; ++i) {
    colours[i] = read(row + (std::max(x + i, kLead) - kLead) * kPixelBytes);
  }
  for (size_t i = 0; i < count; ++i) colours[kLead + i] = read(row + (x + i) * kPixelBytes);
}

constexpr decltype(&ReadColours<1>) kReadersByPixelBytes[] = {
    nullptr, ReadColours<1>, ReadColours<2>, ReadColours<3>, ReadColours<4>,
    nullptr, ReadColours<6>, nullptr,        ReadColours<8>};

// Where each 8-bit channel moves only in steps of 2 or more, counts it in its least step. Returns
// whether it did.
bool CountInSteps(const Colours& colours, uint32_t count, int channels, Colours& counted) {
  const auto sample = [&](size_t i, int c) { return static_cast<int>(colours[i] >> 8 * c & 255); };
  std::array<int, 4> steps{256, 256, 256, 256};
  for (size_t i = kLead; i < kLead + count; ++i) {
    for (int c = 0; c < channels && colours[i] != colours[i - 1]; ++c) {
      const int step = std::abs(sample(i, c) - sample(i - 1, c));
      if (step == 1) return false;
      if (step > 0) steps[c] = std::min(steps[c], step);
    }
  }
  if (*std::min_element(steps.begin(), steps.end()) > kCoarsestStep) return false;
  counted.fill(0);
  for (int c = 0; c < channels; ++c) {
    const int inverse = 65536 / steps[c];
    for (size_t i = 0; i < kLead + count; ++i) {
      counted[i] |= static_cast<uint64_t>((sample(i, c) * inverse + 32768) >> 16) << 8 * c;
    }
  }
  return true;
}

uint64_t Bend(const uint64_t* at, ptrdiff_t lag) { return at[0] - 2 * at[-lag] + at[-2 * lag]; }

}  // namespace

RowChanges DifferenceModel::Follow(uint32_t x, uint32_t y, uint32_t count) {
  const SampleFormat format = block_.format;
  const auto read = kReadersByPixelBytes[format.pixel_bytes()];
  Colours row, row_above{}, in_steps;
  read(block_.Row(y), x, count, kLead, row);
  if (y > 0) read(block_.Row(y - 1), x, count, 1, row_above);
  const bool coarse = !format.deep() && CountInSteps(row, count, format.channels, in_steps);
  const Colours& dithered = coarse ? in_steps : row;
  // Whether each of its samples is -1, 0 or 1.
  const auto is_rounding =
      [ones = uint64_t{format.deep() ? 0x0001000100010001U : 0x01010101U}](uint64_t difference) {
        const uint64_t raised = difference + ones;
        return ((raised & ~(3 * ones)) | (raised & raised >> 1 & ones)) == 0;
      };

  RowChanges changes;
  for (uint32_t i = 0; i < count; ++i) {
    const uint64_t *const at = &row[kLead + i], *const above = &row_above[kLead + i];
    const uint64_t difference = at[0] - at[-1];
    if (difference == 0) continue;
    const uint64_t distance = x + i - std::exchange(last_x_, x + i);
    const auto mark =
        static_cast<uint16_t>((difference * kHashFactor + distance) * kHashFactor >> 48);
    uint16_t& successor = successors_[history_ * 0x9E3779B1U >> 22];
    history_ = history_ << 16 | mark;
    const uint64_t twist = difference - (above[0] - above[-1]);
    const bool foreseen = std::exchange(successor, mark) == mark || twist == 0;
    const bool smooth = (is_rounding(twist) && is_rounding(Bend(at, 1))) ||
                        is_rounding(Bend(&dithered[kLead + i], kDitherPeriod));
    changes.places |= uint64_t{1} << i;
    if (!foreseen && !smooth) {
      ++changes.rough;
    } else if (at[0] != above[0]) {
      ++(foreseen ? changes.foreseen : changes.smooth);
      colours_.Add(at[0]);
    }
  }
  return changes;
}

}  // namespace splaypix::core
