// IEEE floats, worked on as integers so that no processor or compiler can change a bit.
//
// A float's key is its place among all floats: 0 is +0, -1 is -0, and each next float has the next
// key. Specification: docs/spec/samples.md, "Keys" and "Kinds of map".
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "codec/bands/samples.h"

namespace splaypix::core::bands {

// Floats whose lowest `spare` bits are all zero, seen as narrower ones.
struct FloatLayout {
  FloatLayout(int sample_bits, int spare_bits)
      : bits(sample_bits),
        spare(spare_bits),
        exponent_bits(bits == 16   ? 5
                      : bits == 32 ? 8
                                   : 11),
        fraction_bits(bits - 1 - exponent_bits - spare) {}

  int top_exponent() const { return (1 << exponent_bits) - 1; }  // of infinity and NaN
  int ExponentOf(Word sample) const {
    return static_cast<int>(sample >> (fraction_bits + spare)) & top_exponent();
  }

  uint64_t KeyOf(Word sample) const {
    return LowBits(sample, bits - 1) >> spare ^ (0 - (sample >> (bits - 1)));
  }
  Word SampleOf(uint64_t key) const {
    const uint64_t negative = key >> 63;
    return LowBits((key ^ (0 - negative)) << spare, bits - 1) | negative << (bits - 1);
  }

  int bits, spare, exponent_bits, fraction_bits;
};

// Below the exponent `knee`, floats are counted in the steps that they have at the knee. So a
// quantity that crosses zero moves evenly, instead of racing through every exponent. This is the
// number of finer bits that a float then has beside its count of steps, which is above 0.
inline int FinerBits(const FloatLayout& layout, int knee, uint64_t count) {
  return std::clamp(layout.fraction_bits + 1 - (64 - std::countl_zero(count)), 0, knee - 1);
}

// The floats nearest to (n × step + phase) × 2^exponent: whole numbers that were scaled.
struct Lattice {
  static constexpr int kBits = 62, kMostExponent = 2047;

  // Rounded as IEEE 754 does.
  uint64_t KeyAt(int32_t n, const FloatLayout& layout) const;

  int64_t step = 1, phase = 0;  // from 0 to below 2^kBits
  int exponent = 0;
  // The scaling was rounded in another way, so the tail says how far off each point is.
  bool corrected = false;
};

// The key that each point of a lattice last stood for, so that it is corrected only once.
class LatticeMemory {
 public:
  struct Slot {
    bool Holds(int32_t n) const { return used && point == n; }

    uint64_t key = 0;
    int32_t point = 0;
    bool used = false;
  };

  // Enough slots for any 16-bit source.
  explicit LatticeMemory(size_t samples)
      : slots_(std::bit_floor(std::min<size_t>(samples, 65536))) {}

  Slot& SlotOf(int32_t n) { return slots_[static_cast<uint32_t>(n) & (slots_.size() - 1)]; }

 private:
  std::vector<Slot> slots_;
};

}  // namespace splaypix::core::bands
