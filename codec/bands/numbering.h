// A number map in the encoder's direction, from samples to numbers.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "codec/bands/number_map.h"

namespace splaypix::core::bands {

// Finds the place of a key among those that were added, by hashing.
class KeyIndex {
 public:
  explicit KeyIndex(size_t most_keys) : places_(std::bit_ceil(2 * most_keys + 1)) {}

  void Add(uint64_t key) {
    uint32_t& place = places_[SlotOf(key)];
    if (place != 0) return;
    keys_.push_back(key);
    place = static_cast<uint32_t>(keys_.size());
  }
  std::optional<uint32_t> Find(uint64_t key) const {
    const uint32_t place = places_[SlotOf(key)];
    return place != 0 ? std::optional(place - 1) : std::nullopt;
  }
  const std::vector<uint64_t>& keys() const { return keys_; }

 private:
  size_t SlotOf(uint64_t key) const {
    auto slot = static_cast<size_t>((key ^ key >> 32) * 0x9E3779B97F4A7C15 >> 40);
    for (;; ++slot) {
      slot &= places_.size() - 1;
      if (places_[slot] == 0 || keys_[places_[slot] - 1] == key) return slot;
    }
  }

  std::vector<uint32_t> places_;  // from 1
  std::vector<uint64_t> keys_;
};

// A mark costs a bit or two, so it does not pay for fewer bits of the tail than this.
inline constexpr int kLeastBitsForMark = 4;

// A map, and what only the encoder knows of it.
struct MapPlan {
  // NaN, infinities, and values far from all others, such as -9999 for "no data". Their codes would
  // only mislead the prediction of their neighbours.
  bool IsHole(Word sample, const BandFormat& format) const {
    const FloatLayout layout(format.bits, 0);
    if (format.type == SampleType::kFloat && layout.ExponentOf(sample) == layout.top_exponent()) {
      return true;
    }
    return std::find(outliers.begin(), outliers.end(), sample) != outliers.end();
  }
  bool IsFrequent(Word sample) const {
    return std::find(frequent.begin(), frequent.end(), sample) != frequent.end();
  }

  NumberMap map;
  std::vector<Word> outliers;
  std::vector<Word> frequent;  // worth a mark of their own where they would have bits in the tail
};

// Of a finite float.
double ValueOf(Word sample, int bits);

// What the tail has for a correction by so many keys; nothing if it is too large.
inline std::optional<uint64_t> CorrectionGamma(uint64_t keys) {
  if (Magnitude(keys) >> 32 != 0) return std::nullopt;
  return Fold(static_cast<int64_t>(keys)) + 1;
}

class Numbering {
 public:
  struct Number {
    uint64_t value = 0;
    uint64_t key = 0;
    int finer_bits = 0;  // the lowest of the key's magnitude, below a knee
  };

  // `plan` must outlive it. Its origin, step and tail bits play no part.
  Numbering(const MapPlan& plan, const BandFormat& format);

  // Nothing for a hole, or a sample that the map lacks. Of a lattice it gives the nearest point,
  // whose key may be another. The caller takes off a gradient.
  std::optional<Number> NumberOf(Word sample) const;

 private:
  std::optional<Number> BelowKnee(Word sample, uint64_t key) const;

  const MapPlan& plan_;
  BandFormat format_;
  FloatLayout layout_;
  KeyIndex index_;
  double lattice_step_, lattice_phase_;
};

}  // namespace splaypix::core::bands
