// The coders predict each residual from its neighbours, so the weights must explain only what those
// cannot. They are therefore fitted to the errors of a spatial predictor, not to the codes. Size
// goes by the logarithm of an error, so each patch counts in inverse proportion to its energy.
#include "codec/bands/prediction_choice.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "codec/bands/probes.h"

namespace splaypix::core::bands {
namespace {

// What a term takes in the file, about.
constexpr int kTermBits = 32;

class Fitter {
 public:
  Fitter(const Codes& codes, const Codes* before, uint32_t band, const std::vector<Term>& sources)
      : sources_(sources), pixels_(size_t{codes.width()} * codes.height()) {
    const auto reader = [](const Codes& planes, uint32_t plane) {
      return [&planes, plane](uint32_t x, uint32_t y) {
        return static_cast<uint64_t>(planes.Row(plane, y)[x]);
      };
    };
    probes_ =
        PlaceProbes(codes.width(), codes.height(), ProbeCount(pixels_), band, reader(codes, band));
    for (const Probe& probe : probes_) {
      for (const Term& source : sources) {
        patches_.push_back(
            probe.Take(codes.width(), reader(source.page_before ? *before : codes, source.band)));
      }
      patches_.push_back(probe.Take(codes.width(), reader(codes, band)));
    }
  }

  // Here and below, there is a weight for each source.
  int64_t Bits(const std::vector<int32_t>& weights) const {
    int64_t cost = 0;
    for (size_t p = 0; p < probes_.size(); ++p) {
      const Patch::Noise noise = Residuals(p, weights).Measure();
      cost += int64_t{probes_[p].weight} * noise.fresh * noise.bits;
    }
    const int64_t terms = weights.size() - std::count(weights.begin(), weights.end(), 0);
    return BitsOfAll(cost, probes_.size(), pixels_) + terms * kTermBits;
  }

  // Takes the source that explains most, again and again, by Gauss and Jordan's elimination.
  std::vector<int32_t> Refit(const std::vector<int32_t>& weights, size_t most_terms) const {
    const size_t target = sources_.size(), size = target + 1;
    std::vector<double> sums = Products(weights);
    const std::vector<double> original = sums;
    const auto at = [&](size_t row, size_t column) -> double& { return sums[row * size + column]; };
    // A term must pay for itself and its time, and explain more than chance would. Taking a share
    // s off the energy saves about 0.7 s bits a sample.
    const double least_share = 0.004 + 1.4 * kTermBits / static_cast<double>(pixels_) +
                               0.5 / static_cast<double>(probes_.size());
    std::vector<size_t> taken;
    while (taken.size() < most_terms) {
      size_t best = target;
      double most = least_share * std::max(at(target, target), 1e-9 * original.back());
      for (size_t i = 0; i < target; ++i) {
        const bool fresh = std::find(taken.begin(), taken.end(), i) == taken.end();
        if (!fresh || !(at(i, i) > 1e-9 * original[i * size + i])) continue;
        const double explained = at(i, target) * at(i, target) / at(i, i);
        if (explained > most) most = explained, best = i;
      }
      if (best == target) break;
      taken.push_back(best);
      for (size_t row = 0; row < size; ++row) {
        const double factor = at(row, best) / at(best, best);
        for (size_t i = 0; row != best && i < size; ++i) at(row, i) -= factor * at(best, i);
      }
    }
    std::vector<int32_t> fitted(target);
    for (const size_t i : taken) {
      const double weight = std::floor(at(i, target) / at(i, i) * Term::kOne + 0.5);
      if (std::abs(weight) <= Term::kMostWeight) fitted[i] = static_cast<int32_t>(weight);
    }
    return fitted;
  }

 private:
  Patch Residuals(size_t probe, const std::vector<int32_t>& weights) const {
    const Patch* const patches = &patches_[probe * (sources_.size() + 1)];
    Patch sums, residuals = patches[sources_.size()];
    sums.values.fill(Term::kOne / 2);
    for (size_t s = 0; s < weights.size(); ++s) {
      for (size_t i = 0; weights[s] != 0 && i < sums.values.size(); ++i) {
        sums.values[i] += patches[s].values[i] * static_cast<uint64_t>(weights[s]);
      }
    }
    for (size_t i = 0; i < sums.values.size(); ++i) {
      residuals.values[i] -= static_cast<int64_t>(sums.values[i]) >> Term::kWeightBits;
    }
    return residuals;
  }

  // The matrix of the weighed sums of products of errors, with the band's own last.
  std::vector<double> Products(const std::vector<int32_t>& weights) const {
    // That of rounding alone, so that no patch counts without bound.
    constexpr double kLeastEnergy = 16 * Patch::kRun;
    const size_t size = sources_.size() + 1;
    std::vector<double> sums(size * size), errors(size);
    for (size_t p = 0; p < probes_.size(); ++p) {
      const Patch residuals = Residuals(p, weights);
      double energy = kLeastEnergy;
      for (int i = 0; i < Patch::kRun; ++i) {
        const auto error = static_cast<double>(residuals.Error(i));
        energy += error * error;
      }
      for (int i = 0; i < Patch::kRun; ++i) {
        for (size_t s = 0; s < size; ++s)
          errors[s] = static_cast<double>(patches_[p * size + s].Error(i));
        for (size_t row = 0; row < size; ++row) {
          const double scaled = errors[row] * (probes_[p].weight / energy);
          for (size_t s = 0; s < size; ++s) sums[row * size + s] += scaled * errors[s];
        }
      }
    }
    return sums;
  }

  const std::vector<Term>& sources_;
  size_t pixels_;
  std::vector<Probe> probes_;
  std::vector<Patch> patches_;  // for each probe, the sources' and then the band's own
};

}  // namespace

PredictionChoice ChoosePrediction(const Codes& codes, const Codes* before, uint32_t band,
                                  const std::vector<Term>& sources, size_t most_terms) {
  const Fitter fitter(codes, before, band, sources);
  const std::vector<int32_t> none(sources.size());
  std::vector<int32_t> best = none;
  PredictionChoice choice;
  choice.bits = choice.bits_without = fitter.Bits(none);
  const auto consider = [&](std::vector<int32_t> weights) {
    const int64_t bits = fitter.Bits(weights);
    if (bits < choice.bits - choice.bits / 256) choice.bits = bits, best = std::move(weights);
  };
  // Where much is just the same as in a source, only a weight of exactly one finds it.
  for (size_t i = 0; i < sources.size(); ++i) {
    if (sources[i].band + (sources[i].page_before ? 0 : 3) < band) continue;
    std::vector<int32_t> weights = none;
    weights[i] = Term::kOne;
    consider(std::move(weights));
  }
  if (!sources.empty()) consider(fitter.Refit(fitter.Refit(best, most_terms), most_terms));
  for (size_t i = 0; i < sources.size(); ++i) {
    if (best[i] != 0) choice.terms.push_back({sources[i].band, sources[i].page_before, best[i]});
  }
  return choice;
}

}  // namespace splaypix::core::bands
