#include "codec/photo/tuning/quantiser.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "codec/photo/tuning/portable_log.h"

namespace splaypix::core {
namespace {

constexpr float kMostWeight = 32767.0F / 32768;
// About what it costs to store that a neuron is changed, and that a network is.
constexpr float kExponentNats = 1.5F, kNetworkNats = 3;

float UnitOf(int exponent) { return static_cast<float>(1 << exponent >> 1) / 32768; }

// Rounds the changes from `first` to before `end`, and moves the others before `moved_end`. Returns
// the cost in nats: of the errors, and of storing the multiples.
float RoundNeuron(const TrainedChanges& trained, int first, int end, int moved_end, int exponent,
                  std::vector<float>& changes, std::vector<int16_t>& multiples) {
  const float unit = UnitOf(exponent);
  float cost = 0;
  if (exponent > 0) {
    // The errors' cost includes the exponent of the expected distribution; this is its factor.
    const float area = 2 * std::numbers::pi_v<float> / (trained.precision * unit * unit);
    cost = kExponentNats + static_cast<float>((end - first) * PortableLog(1 + area) / 2);
  }
  for (int at = first; at < end; ++at) {
    const float* const factors = trained.covariance[at];
    float multiple = 0;
    if (exponent > 0) {
      const float units = std::min(2.0F, std::abs(changes[at])) / unit;
      multiple = std::copysign(std::floor(std::min(units + 0.5F, 32767.0F)), changes[at]);
    }
    multiples[at] = static_cast<int16_t>(multiple);
    const float weight = std::clamp(trained.base[at] + multiple * unit, -kMostWeight, kMostWeight);
    const float error = weight - trained.base[at] - changes[at];
    cost += error * error / (2 * factors[at]);
    changes[at] += error;
    for (int later = at + 1; later < moved_end; ++later) changes[later] += error * factors[later];
  }
  return cost;
}

}  // namespace

RoundedChanges Quantise(TrainedChanges trained) {
  const int count = trained.covariance.size();
  trained.covariance.Factorise();
  RoundedChanges rounded;
  std::vector<int16_t>& multiples = rounded.stored.multiples;
  multiples.resize(count);
  std::vector<float> changes(trained.changes.begin(), trained.changes.end()), trial = changes;
  rounded.saving = RoundNeuron(trained, 0, count, count, 0, trial, multiples);
  int first = 0;
  for (const Neuron& neuron : trained.neurons) {
    const int end = first + neuron.inputs;
    // In theory, the best unit is √12 standard deviations.
    float precision = 0;
    for (int at = first; at < end; ++at) precision += 1 / trained.covariance[at][at];
    const float square = 12 * static_cast<float>(neuron.inputs) / precision;
    int finer = 1;
    while (finer < Changes::kMaxExponent - 1 && UnitOf(finer + 1) * UnitOf(finer + 1) < square) {
      ++finer;
    }
    int best = 0;
    float least = 0;
    for (const int exponent : {0, finer + 1, finer}) {
      std::copy(changes.begin() + first, changes.begin() + end, trial.begin() + first);
      const float cost = RoundNeuron(trained, first, end, end, exponent, trial, multiples);
      if (exponent == 0 || cost < least) best = exponent, least = cost;
    }
    rounded.saving -= RoundNeuron(trained, first, end, count, best, changes, multiples);
    const auto is_zero = [](int16_t multiple) { return multiple == 0; };
    const bool unchanged = std::all_of(multiples.begin() + first, multiples.begin() + end, is_zero);
    rounded.stored.exponents.push_back(unchanged ? 0 : best);
    first = end;
  }

  rounded.weights.assign(trained.base.begin(), trained.base.end());
  if (!(rounded.saving > kNetworkNats)) {
    rounded.saving = 0;
    std::fill(multiples.begin(), multiples.end(), 0);
    std::fill(rounded.stored.exponents.begin(), rounded.stored.exponents.end(), 0);
    return rounded;
  }
  for (int at = 0; at < count; ++at) rounded.weights[at] += changes[at];
  return rounded;
}

}  // namespace splaypix::core
