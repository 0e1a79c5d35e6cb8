#include "codec/photo/tuning/filter_rate.h"

#include <algorithm>
#include <array>
#include <vector>

#include "codec/photo/tuning/portable_log.h"

namespace splaypix::core {
namespace {

// Of equals, the first wins.
constexpr std::array kRates = {PlaneTuning::kBuiltInFilterRate, 0, 8, 9, 10, 12};

// Counts letters by their state.
class Histograms {
 public:
  explicit Histograms(int states) : counts_(states + 1) {}

  void Add(const Step& step) {
    for (int lane = 0; lane < kLanes; ++lane) {
      const int letter = static_cast<uint16_t>(step.letter[lane]);
      ++counts_[step.state[lane]][std::min(letter, kLetters - 1)];
    }
  }

  double Nats() const {
    const auto term = [](uint32_t count) { return count == 0 ? 0 : count * PortableLog(count); };
    double nats = 0;
    for (const auto& state : counts_) {
      uint32_t total = 0;
      for (const uint32_t count : state) {
        total += count;
        nats -= term(count);
      }
      nats += term(total);
    }
    return nats;
  }

 private:
  static constexpr int kLetters = 1024;  // the last stands for all others
  std::vector<std::array<uint32_t, kLetters>> counts_;
};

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
