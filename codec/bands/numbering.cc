#include "codec/bands/numbering.h"

#include <cmath>
#include <cstring>

namespace splaypix::core::bands {

double ValueOf(Word sample, int bits) {
  if (bits == 64) {
    double value = 0;
    std::memcpy(&value, &sample, sizeof value);
    return value;
  }
  // By way of integers, since a host may have told the processor to take subnormals for zero.
  const FloatLayout layout(bits, 0);
  const int exponent = layout.ExponentOf(sample);
  const Word significand = LowBits(sample, layout.fraction_bits) | Word{exponent > 0}
                                                                       << layout.fraction_bits;
  const int power = std::max(exponent, 1) - layout.top_exponent() / 2 - layout.fraction_bits;
  const Word scale = static_cast<Word>(1023 + power) << 52 | sample >> (bits - 1) << 63;
  return static_cast<int32_t>(significand) * ValueOf(scale, 64);
}

Numbering::Numbering(const MapPlan& plan, const BandFormat& format)
    : plan_(plan),
      format_(format),
      layout_(format.bits, plan.map.spare),
      index_(plan.map.table.size()),
      lattice_step_(
          std::ldexp(static_cast<double>(plan.map.lattice.step), plan.map.lattice.exponent)),
      lattice_phase_(
          std::ldexp(static_cast<double>(plan.map.lattice.phase), plan.map.lattice.exponent)) {
  for (const uint64_t key : plan.map.table) index_.Add(key);
}

std::optional<Numbering::Number> Numbering::BelowKnee(Word sample, uint64_t key) const {
  if (key == 0) return Number{};
  const int knee = plan_.map.knee;
  const int finer = std::max(knee - std::max(layout_.ExponentOf(sample), 1), 0);
  if (finer > layout_.fraction_bits) return std::nullopt;
  const bool negative = key >> 63 != 0;
  const uint64_t base = static_cast<uint64_t>(knee - 1 - finer) << layout_.fraction_bits;
  const uint64_t count = ((negative ? ~key : key) - base) >> finer;
  if (count == 0) return std::nullopt;
  return Number{negative ? 0 - count : count, key, finer};
}

std::optional<Numbering::Number> Numbering::NumberOf(Word sample) const {
  if (plan_.IsHole(sample, format_) || LowBits(sample, layout_.spare) != 0) return std::nullopt;
  const uint64_t key = format_.type == SampleType::kFloat ? layout_.KeyOf(sample) : sample;
  switch (plan_.map.kind) {
    case MapKind::kTable: {
      const std::optional<uint32_t> place = index_.Find(key);
      return place ? std::optional(Number{*place, key}) : std::nullopt;
    }
    case MapKind::kLattice: {
      const double steps = (ValueOf(sample, format_.bits) - lattice_phase_) / lattice_step_;
      // -0 would take the place of +0 in the lattice's memory.
      if (!(std::abs(steps) < INT32_MAX) || key == UINT64_MAX) return std::nullopt;
      const auto n = static_cast<int64_t>(steps + (steps < 0 ? -0.5 : 0.5));
      return Number{static_cast<uint64_t>(n), key};
    }
    case MapKind::kKnee:
      return BelowKnee(sample, key);
    default:
      return Number{key, key};
  }
}

}  // namespace splaypix::core::bands
