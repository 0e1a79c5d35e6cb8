#include "tools/train_drawn/fitting.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace splaypix::core::drawn {
namespace {

using Vector = std::vector<double>;

constexpr double kCountPerLetter = 32;
constexpr double kLargestMass = 240;  // in letters; keeps every count within a byte's reach

double Sum(const Vector& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

uint8_t CountByte(double letters) {
  uint8_t byte = 0;
  while (byte < kLargestCountByte && PriorCount(byte) + 0.5 < letters * kCountPerLetter) ++byte;
  return byte;
}

// The Dirichlet prior under which each image's letters are likeliest, by the leave-one-out fixed
// point. Its mass comes out large where the images agree and small where each is its own case.
Vector FitDirichlet(std::span<const uint32_t> rows, size_t letters) {
  Vector prior(letters, 1.0);
  for (int round = 0; round < 60; ++round) {
    const double mass = Sum(prior);
    Vector pull(letters);
    double pull_on_mass = 0, seen = 0;
    for (size_t row = 0; row < rows.size(); row += letters) {
      double total = 0;
      for (size_t k = 0; k < letters; ++k) {
        const double count = rows[row + k];
        if (count > 0) pull[k] += count / (count - 1 + prior[k]);
        total += count;
      }
      pull_on_mass += total / (total - 1 + mass);
      seen += std::sqrt(total);
    }
    for (size_t k = 0; k < letters; ++k) prior[k] *= pull[k] / pull_on_mass;
    // A few images cannot make the prior sure of itself.
    const double scale = std::clamp(Sum(prior), 0.5, std::min(kLargestMass, seen)) / Sum(prior);
    for (double& value : prior) value *= scale;
  }
  return prior;
}

}  // namespace

Bytes UntrainedPriors() {
  Bytes priors;
  for (const TableShape& shape : kTables) {
    priors.insert(priors.end(), size_t{1} * shape.rows * shape.columns, shape.untrained);
  }
  return priors;
}

void PriorFitter::Add(std::span<const Lesson> lessons) {
  size_t at = 0;
  for (const TableShape& shape : kTables) {
    for (int row = 0; row < shape.rows; ++row, at += shape.columns) {
      const auto entries = lessons.subspan(at, shape.columns);
      if (std::ranges::all_of(entries, [](const Lesson& lesson) { return lesson.uses == 0; }))
        continue;
      for (size_t k = 0; k < entries.size(); ++k) {
        if (shape.entry == Entry::kCount) counts_[at].push_back(entries[k].uses);
        // The root keeps one large image from outvoting many small ones.
        const double weight = std::sqrt(entries[k].uses);
        const double value = entries[k].value;
        means_[at + k].sum +=
            weight * (shape.entry == Entry::kChance ? value / entries[k].uses : value);
        means_[at + k].weight += weight;
      }
    }
  }
}

void PriorFitter::FitCounts(size_t start, TableShape shape, Bytes& priors) const {
  const size_t letters = shape.columns, end = start + shape.rows * letters;
  // The whole table's mix of letters stands in where a state was seldom or never met.
  Vector usual(letters, 1.0);
  for (size_t at = start; at < end; ++at) usual[(at - start) % letters] += means_[at].weight;
  const double usual_mass = Sum(usual);
  for (size_t at = start; at < end; at += letters) {
    const size_t images = counts_[at].size() / letters;
    const Vector prior = images > 0 ? FitDirichlet(counts_[at], letters) : Vector(letters);
    const double ridge = 8 / (4 + static_cast<double>(images));
    for (size_t k = 0; k < letters; ++k)
      priors[at + k] = CountByte(prior[k] + ridge * usual[k] / usual_mass);
  }
}

Bytes PriorFitter::Fit(ByteSpan previous) const {
  Bytes priors(previous.begin(), previous.end());
  for (size_t table = 0; table < kTables.size(); ++table) {
    if (kTables[table].entry == Entry::kCount) {
      FitCounts(TableStart(table), kTables[table], priors);
      continue;
    }
    for (size_t at = TableStart(table); at < TableStart(table + 1); ++at) {
      if (means_[at].weight == 0) continue;
      const auto [sum, weight] = means_[at];
      const auto mean =
          std::lround(kTables[table].entry == Entry::kWeight
                          ? sum / weight / 256
                          : std::log((sum + 0.1) / (weight - sum + 0.1)) * 256 / kOddsPerPriorStep);
      priors[at] = static_cast<uint8_t>(std::clamp<int64_t>(mean, -127, 127));
    }
  }
  return priors;
}

}  // namespace splaypix::core::drawn
