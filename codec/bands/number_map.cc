#include "codec/bands/number_map.h"

#include <algorithm>
#include <bit>

#include "codec/entropy/splay_counts.h"

namespace splaypix::core::bands {
namespace {

// A varint has only 63 bits.
void AppendWide(Bytes& out, uint64_t value) {
  const uint64_t folded = Fold(static_cast<int64_t>(value));
  AppendVarint(out, folded >> 32);
  AppendVarint(out, LowBits(folded, 32));
}

uint64_t ReadWide(ByteReader& in) {
  const uint64_t high = in.Varint(UINT32_MAX);
  return static_cast<uint64_t>(Unfold(high << 32 | in.Varint(UINT32_MAX)));
}

// The gap before a key: its length, which is mostly like that of the last few, and then its bits.
using GapLengths = SplayCounts<64, 32, 2048>;

template <typename Coder>
uint64_t CodeGap(Coder& coder, GapLengths& lengths, uint64_t gap) {
  uint64_t coded = 1;
  for (int left = lengths.Code(coder, 63 - std::countl_zero(gap | 1)); left > 0;) {
    const int count = std::min(left, 16);
    left -= count;
    coded =
        coded << count | coder.CodeRaw(static_cast<uint32_t>(LowBits(gap >> left, count)), count);
  }
  return coded;
}

void AppendTable(Bytes& out, const std::vector<uint64_t>& keys) {
  AppendVarint(out, keys.size() - 1);
  AppendWide(out, keys[0]);
  RangeEncoder coder;
  GapLengths lengths;
  for (size_t i = 1; i < keys.size(); ++i) CodeGap(coder, lengths, keys[i] - keys[i - 1]);
  AppendString(out, coder.Finish());
}

std::vector<uint64_t> ReadTable(ByteReader& in, size_t samples) {
  std::vector<uint64_t> keys(in.Varint(std::min(samples, NumberMap::kMostTableKeys) - 1) + 1);
  keys[0] = ReadWide(in);
  RangeDecoder coder(in.Take(in.Varint()));
  GapLengths lengths;
  for (size_t i = 1; i < keys.size(); ++i) keys[i] = keys[i - 1] + CodeGap(coder, lengths, 0);
  return keys;
}

void AppendLattice(Bytes& out, const Lattice& lattice) {
  AppendVarint(out, lattice.step);
  AppendVarint(out, lattice.phase);
  AppendVarint(out, Fold(lattice.exponent) << 1 | (lattice.corrected ? 1 : 0));
}

Lattice ReadLattice(ByteReader& in) {
  constexpr uint64_t kMost = (uint64_t{1} << Lattice::kBits) - 1;
  Lattice lattice;
  lattice.step = static_cast<int64_t>(in.Varint(kMost));
  lattice.phase = static_cast<int64_t>(in.Varint(kMost));
  const uint64_t last = in.Varint(Fold(Lattice::kMostExponent) << 1 | 1);
  lattice.exponent = static_cast<int>(Unfold(last >> 1));
  lattice.corrected = (last & 1) != 0;
  return lattice;
}

}  // namespace

void NumberMap::Write(const BandFormat& format, Bytes& out) const {
  out.push_back(static_cast<uint8_t>(kind));
  AppendVarint(out, bands - 1);
  if (format.type == SampleType::kFloat) AppendVarint(out, spare);
  AppendVarint(out, tail_bits);
  AppendWide(out, origin);
  AppendVarint(out, step);
  if (kind == MapKind::kTable) AppendTable(out, table);
  if (kind == MapKind::kLattice) AppendLattice(out, lattice);
  if (kind == MapKind::kKnee) AppendVarint(out, knee - 1);
}

NumberMap NumberMap::Read(ByteReader& in, const BandFormat& format, uint32_t most_bands,
                          size_t pixels) {
  const bool floats = format.type == SampleType::kFloat;
  const FloatLayout layout(format.bits, 0);
  NumberMap map;
  map.kind = static_cast<MapKind>(in.Byte());
  const bool needs_floats = map.kind == MapKind::kLattice || map.kind == MapKind::kKnee;
  if (map.kind > MapKind::kGradient || (needs_floats && !floats)) {
    throw Error(Fault::kUnsupported, "unknown number map");
  }
  map.bands = static_cast<uint32_t>(in.Varint(most_bands - 1)) + 1;
  if (floats) map.spare = static_cast<int>(in.Varint(layout.fraction_bits));
  map.tail_bits = static_cast<int>(in.Varint(kMostTailBits));
  map.origin = ReadWide(in);
  map.step = in.Varint();
  if (map.kind == MapKind::kTable) map.table = ReadTable(in, pixels * map.bands);
  if (map.kind == MapKind::kLattice) map.lattice = ReadLattice(in);
  if (map.kind == MapKind::kKnee) {
    map.knee = static_cast<int>(in.Varint(layout.top_exponent() - 2)) + 1;
  }
  return map;
}

}  // namespace splaypix::core::bands
