#include "tools/train/priors.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace splaypix::train {
namespace {

using Histogram = std::vector<double>;

constexpr size_t kCountedLetters = 1024;
constexpr double kEscapedShare = 0.003;

double Sum(const Histogram& counts) { return std::accumulate(counts.begin(), counts.end(), 0.0); }

double Entropy(const Histogram& counts) {
  const double total = Sum(counts);
  double bits = 0;
  for (const double count : counts) bits -= count > 0 ? count * std::log2(count / total) : 0;
  return bits;
}

// Adds what a state's spread leads one to expect, which decides where training saw few letters.
void AddExpectation(const core::Architecture& size, int state, Histogram& counts) {
  constexpr double kWorth = 1000;  // letters
  const int split_states = size.FractionLevels() * size.fraction_classes;
  const int level = state < split_states ? state / size.fraction_classes
                                         : state - split_states + size.FractionLevels();
  const double spread = std::exp2((level + 0.5) / (1 << size.level_bits)) / 16;
  const auto within = [&](size_t letters) { return std::tanh(letters / (4 * spread)); };
  for (size_t letter = 0; letter < counts.size(); ++letter) {
    counts[letter] += kWorth * (within(letter + 1) - within(letter));
  }
}

// Takes the fewest raw bits with which the alphabet is small enough.
core::LetterPrior FitPrior(const Histogram& counts, size_t most_letters) {
  const double total = Sum(counts);
  const auto weight = [](double share) {
    return static_cast<uint32_t>(share * (1 << core::LetterPrior::kWeightBits)) + 1;
  };
  for (core::LetterPrior prior;; ++prior.raw_bits) {
    Histogram shares(counts.size());
    for (size_t letter = 0; letter < counts.size(); ++letter) {
      shares[letter >> prior.raw_bits] += counts[letter] / total;
    }
    prior.weights.clear();
    double rest = 1;
    while (rest > kEscapedShare || prior.weights.size() < 3) {
      rest -= shares[prior.weights.size()];
      prior.weights.push_back(weight(shares[prior.weights.size()]));
    }
    prior.weights.push_back(weight(std::max(rest, 1e-4)));
    if (prior.weights.size() <= most_letters) return prior;
  }
}

}  // namespace

double TrainPriors(int groups, size_t most_letters, GroupWalker& walker, Random& random,
                   core::ModelData& model) {
  const core::Architecture& size = model.architecture();
  const core::KernelTables tables(model);
  std::array<std::vector<Histogram>, core::kMaxGuides + 1> counts;
  counts.fill(std::vector(size.States(), Histogram(kCountedLetters)));
  for (int group = 0; group < groups; ++group) {
    walker.Walk(tables, random, [&](int guides, const core::Step& step, const core::LaneValues&) {
      for (int lane = 0; lane < core::kLanes; ++lane) {
        const size_t letter = static_cast<uint16_t>(step.letter[lane]);
        ++counts[guides][step.state[lane]][std::min(letter, kCountedLetters - 1)];
      }
    });
  }

  double bits = 0;
  for (int guides = 0; guides <= core::kMaxGuides; ++guides) {
    for (const Histogram& state : counts[guides]) bits += Entropy(state);
    model.priors[guides].clear();
    for (int state = 0; state < size.TrainedStates(); ++state) {
      AddExpectation(size, state, counts[guides][state]);
      model.priors[guides].push_back(FitPrior(counts[guides][state], most_letters));
    }
  }
  return bits / (static_cast<double>(groups) * core::kLanes * core::kSteps);
}

}  // namespace splaypix::train
