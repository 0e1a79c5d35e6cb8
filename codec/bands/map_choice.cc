#include "codec/bands/map_choice.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "codec/bands/lattice_search.h"
#include "codec/bands/value_survey.h"

namespace splaypix::core::bands {
namespace {

struct Choice {
  MapPlan plan;
  int64_t bits = 0;  // estimated, with the map's own
};

// What a sample loses, in 256ths of a bit, if its noise costs `bits` and `tail_bits` of them go to
// the tail. With fewer than 6 left, the photo coder's rounding shows, and then the tail holds bits
// that could have been foretold. With more than 10, its sums overflow. Measured on fractal noise.
int Waste(int bits, int tail_bits) {
  const int left = bits - tail_bits;
  if (left > 10) return std::min((left - 10) * (left - 10), 128) * kCostOfBit / 32;
  if (left >= 6 || tail_bits == 0) return 0;
  return left > 2 ? (6 - left) * (6 - left) * kCostOfBit / 20 : (3 - left) * kCostOfBit;
}

// Such samples fit the coders as they are, and get no tail.
bool IsNarrow(const BandFormat& format) {
  return format.type != SampleType::kFloat && format.bits <= 16;
}

// The weighed count of samples by the whole bits that they cost.
using NoiseCounts = std::array<int64_t, 65>;

// Sets the tail bits and the origin for numbers from `low` to `high`. Gives what that wastes.
int64_t SplitNumbers(const NoiseCounts& noise, uint64_t low, uint64_t high, NumberMap& map) {
  const uint64_t steps = (high - low) / map.step;
  int64_t least_waste = INT64_MAX;
  // The codes keep room for as much again on each side.
  for (int bits = std::max(34 - std::countl_zero(steps), 0); bits <= NumberMap::kMostTailBits;
       ++bits) {
    // A tail takes time, and hides repeats unless marks may tell of them.
    if (bits > 0 && bits < kLeastBitsForMark) continue;
    int64_t waste = bits > 0 ? std::accumulate(noise.begin(), noise.end(), int64_t{0}) * 4 : 0;
    for (size_t i = 0; i < noise.size(); ++i) waste += noise[i] * Waste(static_cast<int>(i), bits);
    if (waste < least_waste) least_waste = waste, map.tail_bits = bits;
  }
  const bool near_zero = std::max(Magnitude(low), Magnitude(high)) >> map.tail_bits >> 30 == 0;
  map.origin = map.step > 1 ? low : near_zero ? 0 : low - LowBits(low, map.tail_bits);
  return least_waste;
}

Patch Gradients(const ValueSurvey& survey, uint32_t band, const Probe& probe, int spare) {
  const auto key_at = [&](uint32_t x, uint32_t y) {
    return KeyOf(LoadSample(survey.block, survey.format, band, x, y), survey.format, spare);
  };
  return probe.Take(survey.block.width,
                    [&](uint32_t x, uint32_t y) { return GradientAt(x, y, key_at); });
}

// Completes the map, whose kind and step are set.
Choice Estimate(MapPlan plan, const ValueSurvey& survey) {
  const Numbering numbering(plan, survey.format);
  const int stranger_cost = (survey.format.bits + 8) * kCostOfBit;
  const bool has_gradients = plan.map.kind == MapKind::kGradient;
  NoiseCounts counts{};
  int64_t cost = 0, low = INT64_MAX, high = INT64_MIN;
  for (size_t p = 0; p < survey.patches.size(); ++p) {
    const Patch& samples = survey.patches[p];
    const auto& [band, probe] = survey.places[p];
    const Patch gradients =
        has_gradients ? Gradients(survey, band, probe, plan.map.spare) : Patch{};
    Patch numbers{};
    std::optional<uint64_t> last;
    int extra = 0;
    for (int i = 0; i < 2 * Patch::kColumns; ++i) {
      const Word sample = samples.values[i];
      const std::optional<Numbering::Number> number = numbering.NumberOf(sample);
      if (number) {
        if (!last) numbers.values.fill(number->value - gradients.values[i]);
        last = number->value - gradients.values[i];
        low = std::min(low, static_cast<int64_t>(*last));
        high = std::max(high, static_cast<int64_t>(*last));
      }
      numbers.values[i] = last.value_or(0);
      if (i <= Patch::kColumns || samples.Repeats(i - Patch::kColumns - 1)) continue;
      if (number) extra += number->finer_bits * kCostOfBit;
      if (!number && !plan.IsHole(sample, survey.format)) {
        extra += plan.IsFrequent(sample) ? 2 * kCostOfBit : stranger_cost;
      }
    }
    const Patch::Noise noise = numbers.Measure();
    const int bits = std::max(noise.bits - Log2Cost(plan.map.step), kCostOfBit);
    cost += int64_t{probe.weight} * (noise.fresh * bits + extra);
    // A prediction will take off some of the noise, but only of what is not in the tail.
    const int left = (bits + kCostOfBit / 2) / kCostOfBit - (survey.may_be_predicted ? 2 : 0);
    counts[std::max(left, 0)] += probe.weight * noise.fresh;
  }
  if (IsNarrow(survey.format)) counts = {};
  if (has_gradients) low = high = 0;  // The few that lie far out, at edges, get marks.
  if (low <= high) cost += SplitNumbers(counts, low, high, plan.map);
  Bytes written;
  plan.map.Write(survey.format, written);
  return {std::move(plan), BitsOfAll(cost, survey.patches.size(), survey.samples()) +
                               8 * static_cast<int64_t>(written.size())};
}

// Takes out what all samples share: the low zeros of floats, or the step between integers.
MapPlan PlainPlan(const ValueSurvey& survey) {
  MapPlan plan = survey.plan;
  if (survey.values.empty()) return plan;
  const BandFormat& format = survey.format;
  const Word first = survey.values[0];
  Word bits = Word{1} << FloatLayout(std::max(format.bits, 16), 0).fraction_bits;
  uint64_t step = 0;
  const auto may_share = [&](std::span<const Word> samples) {
    for (size_t i = 0; i < samples.size(); ++i) {
      if ((i > 0 && samples[i] == samples[i - 1]) || plan.IsHole(samples[i], format)) continue;
      bits |= samples[i];
      if (format.type != SampleType::kFloat) step = std::gcd(Magnitude(samples[i] - first), step);
    }
    return format.type == SampleType::kFloat ? (bits & 1) == 0 : step != 1;
  };
  if (!may_share(survey.values) || !survey.AllRows(may_share)) return plan;
  if (format.type == SampleType::kFloat) plan.map.spare = std::countr_zero(bits);
  if (step > 1 && step <= INT64_MAX) plan.map.step = step;
  return plan;
}

// Empty if there are too many.
std::vector<uint64_t> AllKeys(const ValueSurvey& survey, int spare) {
  const size_t most = std::min(NumberMap::kMostTableKeys, survey.samples() / 2);
  KeyIndex index(most + 1);
  const bool few = survey.AllRows([&](std::span<const Word> row) {
    for (size_t x = 0; x < row.size() && index.keys().size() <= most; ++x) {
      if ((x > 0 && row[x] == row[x - 1]) || survey.plan.IsHole(row[x], survey.format)) continue;
      index.Add(KeyOf(row[x], survey.format, spare));
    }
    return index.keys().size() <= most;
  });
  if (!few) return {};
  std::vector<uint64_t> keys = index.keys();
  std::sort(keys.begin(), keys.end(), [](uint64_t a, uint64_t b) {
    return static_cast<int64_t>(a) < static_cast<int64_t>(b);
  });
  return keys;
}

// Whether values recur, and leave most numbers between them unused.
bool MayGainByTable(const ValueSurvey& survey, const NumberMap& best) {
  if (survey.values.size() < 2 || 4 * survey.met_once > 3 * survey.met) return false;
  if (best.kind == MapKind::kLattice) return best.lattice.corrected || survey.values.size() < 256;
  const uint64_t range = KeyOf(survey.values.back(), survey.format, best.spare) -
                         KeyOf(survey.values.front(), survey.format, best.spare);
  return range / best.step > survey.values.size() + survey.values.size() / 8;
}

Choice ChooseMap(const ValueSurvey& survey, bool tables) {
  const MapPlan plain = PlainPlan(survey);
  Choice best = Estimate(plain, survey);
  // The later kinds are slower, and a table bends the image.
  const auto consider = [&](Choice other) {
    if (other.bits < best.bits - best.bits / 128) best = std::move(other);
  };
  const auto plan_of = [&](MapKind kind) {
    MapPlan plan = plain;
    plan.map.kind = kind, plan.map.step = 1;
    return plan;
  };
  if (survey.format.type == SampleType::kFloat && survey.values.size() > 1) {
    const FloatLayout layout(survey.format.bits, plain.map.spare);
    if (const std::optional<FoundLattice> found = FindLattice(survey.values, layout)) {
      MapPlan plan = plan_of(MapKind::kLattice);
      plan.map.lattice = found->lattice;
      Choice choice = Estimate(plan, survey);
      // By Good and Turing, new values go on coming as often as those met once did.
      const auto unmet =
          static_cast<int64_t>(uint64_t{survey.samples()} * survey.met_once / (survey.met + 1));
      choice.bits += (static_cast<int64_t>(survey.values.size()) + unmet / 2) *
                     found->correction_cost / kCostOfBit;
      consider(std::move(choice));
    }
    std::vector<int> exponents;
    for (const Word value : survey.values) exponents.push_back(layout.ExponentOf(value));
    std::sort(exponents.begin(), exponents.end());
    MapPlan plan = plan_of(MapKind::kKnee);
    for (const size_t eighths : {1, 4, 7}) {
      const int knee = exponents[exponents.size() * eighths / 8];
      if (knee <= std::max(plan.map.knee, exponents[0])) continue;
      plan.map.knee = knee;
      consider(Estimate(plan, survey));
    }
  }
  if (best.plan.map.tail_bits > 0) {
    // The coders predict smooth codes better than the estimate does.
    Choice choice = Estimate(plan_of(MapKind::kGradient), survey);
    choice.bits += static_cast<int64_t>(survey.samples());
    consider(std::move(choice));
  }
  if (tables && MayGainByTable(survey, best.plan.map)) {
    MapPlan plan = plan_of(MapKind::kTable);
    plan.map.table = AllKeys(survey, plain.map.spare);
    if (!plan.map.table.empty()) consider(Estimate(std::move(plan), survey));
  }
  return best;
}

}  // namespace

std::vector<MapPlan> ChooseMaps(ConstPixelView block, const BandContext& context, Level level,
                                Workers& workers) {
  const BandFormat& format = context.format;
  // The coders close the gaps in narrow integers themselves, unless a prediction has blurred them.
  // And the page before is of most use if its codes mean the same.
  const bool thorough =
      !IsNarrow(format) || (level != Level::kFast && format.bands > 1 && context.before == nullptr);
  const bool apart = thorough && format.bands > 1;
  std::vector<Choice> choices(apart ? 1 + format.bands : 1);
  workers.ForEach(choices.size(), [&](size_t i) {
    const auto first = static_cast<uint32_t>(i == 0 ? 0 : i - 1);
    choices[i] = ChooseMap(ValueSurvey(block, context, first, i == 0 ? format.bands : 1), thorough);
  });
  // Bands tell most about each other under one map, which is worth a quarter of a bit a sample.
  auto bits_apart = static_cast<int64_t>(block.pixel_count() * format.bands / 4);
  std::vector<MapPlan> plans;
  for (Choice& own : std::span(choices).subspan(1)) {
    bits_apart += own.bits;
    plans.push_back(std::move(own.plan));
  }
  if (!apart || choices[0].bits <= bits_apart) plans.assign(1, choices[0].plan);
  return plans;
}

}  // namespace splaypix::core::bands
