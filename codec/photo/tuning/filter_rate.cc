#include "codec/photo/tuning/filter_rate.h"

#include <algorithm>
#include <array>
#include <vector>

#include "codec/photo/tuning/histograms.h"

namespace splaypix::core {
namespace {

// Of equals, the first wins.
constexpr std::array kRates = {PlaneTuning::kBuiltInFilterRate, 0, 8, 9, 10, 12};

}  // namespace

int ChooseFilterRate(const PhotoModel& model, const KernelTables& tables, int plane,
                     PlaneTuning tuning, TileSample& sample) {
  std::vector<Histograms> letters(kRates.size(), Histograms(model.states()));
  std::vector<KernelTables> trials(kRates.size(), tables);
  for (size_t trial = 0; trial < kRates.size(); ++trial) {
    tuning.filter_rate = kRates[trial];
    trials[trial].Tune(RoleOf(sample.channels(), plane), model.data(), tuning);
  }
  for (size_t group = 0; group < sample.groups(); ++group) {
    sample.Prepare(group, plane, tables);
    for (size_t trial = 0; trial < kRates.size(); ++trial) {
      sample.Walk(trials[trial], [&](const Step& step, const LaneValues& /*values*/) {
        letters[trial].Add(step);
      });
    }
  }
  std::array<double, kRates.size()> nats;
  for (size_t trial = 0; trial < kRates.size(); ++trial) nats[trial] = letters[trial].Nats();
  return kRates[std::min_element(nats.begin(), nats.end()) - nats.begin()];
}

}  // namespace splaypix::core
