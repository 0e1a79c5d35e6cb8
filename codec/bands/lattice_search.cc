// The gaps between the values are multiples of the step. The smallest gives a rough step, good
// enough to count the steps in the next larger ones, and each of those makes it finer. A line
// through all the points then gives the step and the phase to less than a float's last bit.
//
// Most scalings have no offset, and divide by a whole number or multiply by a float. Those are
// tried as such, since they need no corrections.
#include "codec/bands/lattice_search.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "codec/bands/numbering.h"
#include "codec/base/bit_cost.h"

namespace splaypix::core::bands {
namespace {

// Outside these, the arithmetic here could overflow or meet subnormals.
constexpr double kLeastStep = 1e-200, kMostValue = 1e200;

double Nearest(double value) { return std::floor(value + 0.5); }

// `gaps` rise. The one at `first` is taken for one step, and those before it come last. Nothing if
// more than a few are no multiples.
std::optional<double> CommonStep(std::span<const double> gaps, size_t first) {
  double step = gaps[first], length = 0, steps = 0;
  size_t misfits = 0;
  for (size_t i = 0; i < gaps.size(); ++i) {
    const double gap = gaps[(first + i) % gaps.size()], count = Nearest(gap / step);
    if (std::abs(gap - count * step) > step / 4) {
      if (++misfits > gaps.size() / 16) return std::nullopt;
      continue;
    }
    length += gap, steps += count;
    step = length / steps;
  }
  return step;
}

struct Line {
  double step, through;
};

// By least squares, over the values that are near the points of `rough`.
Line FitLine(std::span<const double> values, Line rough) {
  double count = 0, sum_n = 0, sum_nn = 0, sum_off = 0, sum_n_off = 0;
  for (const double value : values) {
    const double n = Nearest((value - rough.through) / rough.step);
    const double off = value - rough.through - n * rough.step;
    if (std::abs(off) > rough.step / 4) continue;
    count += 1, sum_n += n, sum_nn += n * n, sum_off += off, sum_n_off += n * off;
  }
  const double spread = count * sum_nn - sum_n * sum_n;
  if (!(spread > 0)) return rough;
  const double slope = (count * sum_n_off - sum_n * sum_off) / spread;
  return {rough.step + slope, rough.through + (sum_off - slope * sum_n) / count};
}

// With the step rounded to `bits` bits, and then moved by `nudge` in the last of them.
Lattice LatticeOf(Line line, int bits, int nudge) {
  Lattice lattice;
  const double fraction = std::frexp(line.step, &lattice.exponent);
  lattice.exponent -= bits;
  lattice.step = static_cast<int64_t>(Nearest(std::ldexp(fraction, bits))) + nudge;
  const double phase = std::fmod(line.through, line.step);
  lattice.phase = static_cast<int64_t>(std::ldexp(phase, -lattice.exponent));
  if (lattice.phase < 0) lattice.phase += lattice.step;
  return lattice;
}

Lattice LatticeOfDivisor(int64_t divisor) {
  Lattice lattice{.step = 0};
  for (int64_t rest = 1;; rest *= 2, lattice.step *= 2, --lattice.exponent) {
    lattice.step += rest / divisor;
    rest %= divisor;
    if (rest == 0 || lattice.step >> (Lattice::kBits - 1) != 0) return lattice;
  }
}

// The largest power of two that divides every value.
Lattice BinaryLattice(std::span<const double> values) {
  Lattice lattice{.exponent = Lattice::kMostExponent};
  for (const double value : values) {
    int exponent = 0;
    const auto digits =
        static_cast<uint64_t>(std::ldexp(std::frexp(std::abs(value), &exponent), 53));
    if (digits != 0)
      lattice.exponent = std::min(lattice.exponent, exponent - 53 + std::countr_zero(digits));
  }
  return lattice;
}

// Those without a phase come first.
std::vector<Lattice> LatticesNear(Line line, double largest, int precision) {
  std::vector<Lattice> lattices;
  const double steps = Nearest(largest / line.step);
  if (steps >= 1 && std::abs(largest / line.step - steps) < 0.25) {
    const double divisor = Nearest(steps / largest);
    if (divisor >= 1 && divisor < 1e18)
      lattices.push_back(LatticeOfDivisor(static_cast<int64_t>(divisor)));
    for (const int nudge : {0, -1, 1})
      lattices.push_back(LatticeOf({largest / steps, 0}, precision, nudge));
  }
  lattices.push_back(LatticeOf(line, Lattice::kBits - 1, 0));
  return lattices;
}

// The mean cost of the corrections, by up to 2048 samples. Nothing if many are off the lattice.
std::optional<FoundLattice> Try(const Lattice& lattice, std::span<const Word> samples,
                                const FloatLayout& layout) {
  MapPlan plan;
  plan.map.kind = MapKind::kLattice, plan.map.spare = layout.spare, plan.map.lattice = lattice;
  const Numbering numbering(plan, {SampleType::kFloat, layout.bits});
  int tried = 0, inexact = 0, misfits = 0, bits = 0;
  for (size_t i = 0; i < samples.size(); i += samples.size() / 2048 + 1, ++tried) {
    const std::optional<Numbering::Number> number = numbering.NumberOf(samples[i]);
    const std::optional<uint64_t> gamma =
        number ? CorrectionGamma(number->key -
                                 lattice.KeyAt(static_cast<int32_t>(number->value), layout))
               : std::nullopt;
    misfits += gamma ? 0 : 1;
    inexact += gamma == uint64_t{1} ? 0 : 1;
    bits += gamma ? 2 * (63 - std::countl_zero(*gamma)) + 1 : layout.bits;
  }
  if (misfits > 1 + tried / 16) return std::nullopt;
  FoundLattice found{lattice, (inexact - misfits) * layout.bits * kCostOfBit / tried};
  // Marks are dear, and a point is corrected once but marked wherever it occurs.
  if (inexact - misfits > tried / 512) {
    found.lattice.corrected = true;
    found.correction_cost = bits * kCostOfBit / tried;
  }
  return found;
}

}  // namespace

std::optional<FoundLattice> FindLattice(std::span<const Word> samples, const FloatLayout& layout) {
  std::vector<double> values, gaps;
  for (const Word sample : samples) {
    const double value = ValueOf(sample, layout.bits);
    if (!values.empty() && value == values.back()) continue;  // the other zero
    if (!values.empty()) gaps.push_back(value - values.back());
    values.push_back(value);
  }
  if (gaps.empty()) return std::nullopt;
  std::sort(gaps.begin(), gaps.end());
  const double largest = std::max(-values.front(), values.back());
  if (gaps[0] < kLeastStep || largest > kMostValue) return std::nullopt;

  // A few stray values make gaps smaller than the step, so a later one is tried first.
  for (const size_t first : {gaps.size() / 16, size_t{0}}) {
    if (largest / gaps[first] >= INT32_MAX) continue;
    const std::optional<double> step = CommonStep(gaps, first);
    if (!step) continue;
    const Line line = FitLine(values, {*step, values[values.size() / 2]});
    if (!(line.step > kLeastStep)) continue;
    std::optional<FoundLattice> best;
    for (const Lattice& lattice : LatticesNear(line, largest, layout.fraction_bits + 1)) {
      const std::optional<FoundLattice> found = Try(lattice, samples, layout);
      if (found && (!best || found->correction_cost < best->correction_cost)) best = found;
      if (best && best->correction_cost == 0) break;
    }
    if (best) return best;
  }
  return Try(BinaryLattice(values), samples, layout);
}

}  // namespace splaypix::core::bands
