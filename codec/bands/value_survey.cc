#include "codec/bands/value_survey.h"

#include <algorithm>

namespace splaypix::core::bands {
namespace {

struct Tally {
  Word value;
  size_t count;
};

// Of the samples that are numbers, rising.
std::vector<Tally> Tallies(const std::vector<Patch>& patches, const BandFormat& format) {
  const MapPlan no_outliers;
  std::vector<int64_t> keys;
  for (const Patch& patch : patches) {
    for (const Word sample : patch.values) {
      if (!no_outliers.IsHole(sample, format))
        keys.push_back(static_cast<int64_t>(KeyOf(sample, format, 0)));
    }
  }
  std::sort(keys.begin(), keys.end());
  std::vector<Tally> tallies;
  for (const uint64_t key : keys) {
    const Word value =
        format.type == SampleType::kFloat ? FloatLayout(format.bits, 0).SampleOf(key) : key;
    if (tallies.empty() || tallies.back().value != value) tallies.push_back({value, 0});
    ++tallies.back().count;
  }
  return tallies;
}

// Up to two values at each end that lie further from the rest than a quarter of its range.
std::vector<Word> Outliers(const std::vector<Tally>& tallies, const BandFormat& format) {
  // Among fewer values there is no telling, and bytes have no room for a cliff.
  constexpr size_t kLeastValues = 16, kAtEachEnd = 2;
  if (tallies.size() < kLeastValues || format.bits <= 8) return {};
  const bool floats = format.type == SampleType::kFloat;
  const auto distance = [&](size_t a, size_t b) {
    const Word low = tallies[std::min(a, b)].value, high = tallies[std::max(a, b)].value;
    return floats ? ValueOf(high, format.bits) - ValueOf(low, format.bits)
                  : static_cast<double>(high - low);
  };
  const size_t last = tallies.size() - 1;
  const double range = distance(kAtEachEnd, last - kAtEachEnd);
  std::vector<Word> outliers;
  for (const bool top : {false, true}) {
    bool beyond = false;
    for (size_t from_end = kAtEachEnd; from_end-- > 0;) {
      const size_t place = top ? last - from_end : from_end;
      beyond = beyond || distance(place, top ? place - 1 : place + 1) > range / 4;
      // A hot pixel is cheaper than a plane of marks.
      if (beyond && (floats || tallies[place].count > 2)) outliers.push_back(tallies[place].value);
    }
  }
  return outliers;
}

}  // namespace

ValueSurvey::ValueSurvey(ConstPixelView pixels, const BandContext& context, uint32_t first,
                         uint32_t count)
    : block(pixels),
      format(context.format),
      first_band(first),
      may_be_predicted(format.bands > 1 || context.before != nullptr || context.codes != nullptr) {
  plan.map.bands = count;
  const size_t probes_per_band = std::max<size_t>(ProbeCount(samples()) / count, 1);
  for (uint32_t band = first; band < first + count; ++band) {
    const auto sample_at = [&](uint32_t x, uint32_t y) {
      return LoadSample(block, format, band, x, y);
    };
    for (const Probe& probe :
         PlaceProbes(block.width, block.height, probes_per_band, band, sample_at)) {
      patches.push_back(probe.Take(block.width, sample_at));
      places.emplace_back(band, probe);
    }
  }
  const std::vector<Tally> tallies = Tallies(patches, format);
  plan.outliers = Outliers(tallies, format);
  for (const Tally& tally : tallies) {
    if (plan.IsHole(tally.value, format)) continue;
    values.push_back(tally.value);
    // A 32nd of all, and more than one patch can hold.
    if (tally.count > std::max<size_t>(patches.size() / 32, 1) * 2 * Patch::kColumns) {
      plan.frequent.push_back(tally.value);
    } else {
      met += tally.count;
      met_once += tally.count == 1 ? 1 : 0;
    }
  }
}

bool ValueSurvey::AllRows(const std::function<bool(std::span<const Word>)>& visit) const {
  std::vector<Word> row(block.width);
  for (uint32_t y = 0; y < block.height; ++y) {
    for (uint32_t band = first_band; band < first_band + plan.map.bands; ++band) {
      LoadRow(block, format, band, y, row.data());
      if (!visit(row)) return false;
    }
  }
  return true;
}

}  // namespace splaypix::core::bands
