// Small patches of a plane, from which the encoder estimates what a choice would cost.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "codec/bands/samples.h"
#include "codec/base/bit_cost.h"

namespace splaypix::core::bands {

// A run of samples, with their neighbours to the left and above.
struct Patch {
  static constexpr int kRun = 8;
  static constexpr int kColumns = kRun + 1;

  // Whether the run's sample `i` equals a neighbour, and so costs next to nothing.
  bool Repeats(int i) const {
    return values[kColumns + i + 1] == values[kColumns + i] ||
           values[kColumns + i + 1] == values[i + 1];
  }

  // Four times the error of 3/4 left + 3/4 above - 1/2 above left, which suits most smooth images.
  int64_t Error(int i) const {
    return static_cast<int64_t>(4 * values[kColumns + i + 1] - 3 * values[kColumns + i] -
                                3 * values[i + 1] + 2 * values[i]);
  }

  struct Noise {
    int fresh = 0;  // samples that do not repeat
    int bits = 0;   // the cost of each, in 256ths
  };
  Noise Measure() const {
    int fresh = 0;
    uint64_t sum = 0;
    for (int i = 0; i < kRun; ++i) {
      if (Repeats(i)) continue;
      ++fresh;
      sum += std::min(Magnitude(Error(i)), UINT64_MAX / 16);
    }
    // Laplace's distribution costs the logarithm of about 5 times its mean magnitude.
    return {fresh, fresh == 0 ? 0 : Log2Cost(2 + (sum + sum / 4) / fresh)};
  }

  std::array<uint64_t, 2 * kColumns> values;  // the row above, then the run's
};

struct Probe {
  static constexpr int kFullWeight = 256;

  // `value_at` gives the plane's values.
  template <typename ValueAt>
  Patch Take(uint32_t width, const ValueAt& value_at) const {
    Patch patch;
    for (uint32_t i = 0; i < Patch::kColumns; ++i) {
      const uint32_t column = std::min(std::max(x, 1U) - 1 + i, width - 1);
      patch.values[i] = value_at(column, std::max(y, 1U) - 1);
      patch.values[Patch::kColumns + i] = value_at(column, y);
    }
    return patch;
  }

  uint32_t x = 0, y = 0;  // of the run's first sample
  int weight = kFullWeight;
};

// One probe in each of `count` equal stretches of the plane. It moves on past flat parts, and then
// weighs less, so that a plane that is nearly empty still shows what it has.
template <typename ValueAt>
std::vector<Probe> PlaceProbes(uint32_t width, uint32_t height, size_t count, uint32_t seed,
                               const ValueAt& value_at) {
  const uint64_t pixels = uint64_t{width} * height;
  std::vector<Probe> probes;
  for (size_t i = 0; i < count; ++i) {
    const uint64_t begin = pixels * i / count, length = pixels * (i + 1) / count - begin;
    // The golden ratio spreads the starts, whatever the width.
    const uint64_t start = begin + (static_cast<uint32_t>((i + seed) * 0x9E3779B9U) * length >> 32);
    auto x = static_cast<uint32_t>(start % width), y = static_cast<uint32_t>(start / width);
    const uint64_t first = value_at(x, y);
    uint64_t flat = 0;
    for (; flat < length && value_at(x, y) == first; ++flat) {
      if (++x == width) x = 0, y = (y + 1) % height;
    }
    const uint64_t weight =
        Probe::kFullWeight * Patch::kRun / std::max<uint64_t>(flat, Patch::kRun);
    probes.push_back({x, y, std::max(static_cast<int>(weight), 1)});
  }
  return probes;
}

// For so many samples. A thousand probes give a cost to about a hundredth of a bit.
inline size_t ProbeCount(size_t samples) { return std::clamp<size_t>(samples / 64, 1, 1024); }

// The bits of all the samples, from the sum of their probes' costs times their weights.
inline int64_t BitsOfAll(int64_t weighed_cost, size_t probes, size_t samples) {
  return weighed_cost / static_cast<int64_t>(probes) * static_cast<int64_t>(samples) /
         (Probe::kFullWeight * Patch::kRun * kCostOfBit);
}

}  // namespace splaypix::core::bands
