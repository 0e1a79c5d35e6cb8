#include "codec/drawn/prediction/palette_ranks.h"

namespace splaypix::core::drawn {
namespace {

// Above any distance between two colours.
constexpr int16_t kExcluded = 4095;

int16_t Size(int16_t value) { return std::max(value, static_cast<int16_t>(-value)); }

}  // namespace

PaletteRanks::PaletteRanks(PaletteSpan palette) : size_(static_cast<int>(palette.size())) {
  strangeness_.fill(127);
  const ColourSpace rgba({4, 255}, {});
  for (uint32_t index = 0; index < 256; ++index) {
    colours_[index] = PaletteColour(palette, index);
    for (int plane = 0; plane < kPlanes; ++plane) {
      planes_[plane][index] = static_cast<int16_t>(rgba.Sample(colours_[index], plane));
    }
  }
}

void PaletteRanks::Aim(const Samples& target, std::span<const uint32_t> excluded) {
  const Samples aim = target;
  for (int i = 0; i < size_; ++i) {
    const auto step = [&](int plane) {
      return static_cast<int16_t>(planes_[plane][i] - aim[plane]);
    };
    const int16_t green = step(kGreen);
    // Neighbours differ more in brightness than in hue.
    const auto hue = static_cast<int16_t>(Size(static_cast<int16_t>(step(kRed) - green)) +
                                          Size(static_cast<int16_t>(step(kBlue) - green)));
    distances_[i] =
        static_cast<int16_t>(Size(step(kAlpha)) + 2 * Size(green) + hue + strangeness_[i]);
  }
  for (const uint32_t index : excluded) distances_[index & 255] = kExcluded;
}

int PaletteRanks::CountBelow(int16_t distance, int end) const {
  int16_t count = 0;
  for (int i = 0; i < end; ++i) count = static_cast<int16_t>(count + (distances_[i] < distance));
  return count;
}

int PaletteRanks::RankOf(int index) const {
  const int16_t distance = distances_[index];
  const auto ties = std::count(distances_.begin(), distances_.begin() + index, distance);
  return CountBelow(distance, size_) + static_cast<int>(ties);
}

int PaletteRanks::IndexAt(int rank) const {
  // Bisects for the entry's distance: the largest with at most `rank` entries below it.
  int16_t distance = 0;
  int below = 0;
  for (int bit = (kExcluded + 1) / 2; bit > 0; bit /= 2) {
    const auto trial = static_cast<int16_t>(distance + bit);
    const int count = CountBelow(trial, size_);
    if (count > rank) continue;
    distance = trial;
    below = count;
  }
  int index = 0;
  while (distances_[index] != distance || below++ < rank) ++index;
  return index;
}

}  // namespace splaypix::core::drawn
