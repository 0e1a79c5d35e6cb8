// How the codes of some bands stand for their samples.
//
// A code and its bits in the tail give a number, the map's kind turns that into a key, and the key
// is the sample: an integer as it is, a float by its place among the floats (floats.h).
//
// Specification: docs/spec/samples.md, "Number maps".
#pragma once

#include <cstdint>
#include <vector>

#include "codec/bands/band_format.h"
#include "codec/bands/floats.h"
#include "codec/base/bytes.h"

namespace splaypix::core::bands {

// The numbers are part of the format. Lattices and knees are only for floats.
enum class MapKind : uint8_t { kPlain, kTable, kLattice, kKnee, kGradient };

inline uint64_t KeyOf(Word sample, const BandFormat& format, int spare) {
  return format.type == SampleType::kFloat ? FloatLayout(format.bits, spare).KeyOf(sample) : sample;
}

// What a map of gradients adds to the number at (x, y): left + above - above left, of those that
// exist. Computed and resampled fields are smooth down to bits that would else go to the tail.
template <typename KeyAt>
uint64_t GradientAt(uint32_t x, uint32_t y, const KeyAt& key_at) {
  return (x > 0 ? key_at(x - 1, y) : 0) + (y > 0 ? key_at(x, y - 1) : 0) -
         (x > 0 && y > 0 ? key_at(x - 1, y - 1) : 0);
}

// Where a sample comes from, if not from its code. The marks from kFirstRemembered on stand for the
// values that the block remembers; the first that has none yet takes it from the tail.
enum Mark : uint8_t {
  kUnmarked,
  kAsLeft,
  kAsAbove,
  kAsBandBefore,
  kAsPageBefore,
  kInTail,
  kFirstRemembered
};

struct NumberMap {
  static constexpr size_t kMostTableKeys = 65536;
  static constexpr int kMostTailBits = 56;

  void Write(const BandFormat& format, Bytes& out) const;
  // `most_bands` is at least 1.
  static NumberMap Read(ByteReader& in, const BandFormat& format, uint32_t most_bands,
                        size_t pixels);

  LatticeMemory MakeMemory(size_t pixels) const {
    return LatticeMemory(kind == MapKind::kLattice ? pixels * bands : 0);
  }

  uint32_t bands = 1;  // how many it serves, after those of the map before
  MapKind kind = MapKind::kPlain;
  int spare = 0;  // see FloatLayout

  // number = origin + (code × 2^tail_bits + those bits) × step, modulo 2^64.
  int tail_bits = 0;
  uint64_t origin = 0, step = 1;

  std::vector<uint64_t> table;  // of keys, which rise if read with sign
  Lattice lattice;
  int knee = 1;  // see FinerBits()
};

}  // namespace splaypix::core::bands
