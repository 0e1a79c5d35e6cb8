#pragma once

#include <array>
#include <cstdint>

#include "codec/base/bit_cost.h"
#include "codec/photo/lanes/tile_group.h"
#include "codec/photo/models/model.h"

namespace splaypix::core {

// Stands between a walk and its stage, and adds up what each lane's letters cost under the priors.
class CostMeter final : public LetterExchange {
 public:
  CostMeter(const PhotoModel& model, int channels, LetterExchange& stage)
      : model_(model), channels_(channels), stage_(stage) {}

  void Exchange(Step& step) override {
    stage_.Exchange(step);
    for (int lane = 0; lane < kLanes; ++lane) {
      if (step.state[lane] == model_.states()) continue;
      costs_[lane] += Cost(RoleOf(channels_, step.plane), step.state[lane],
                           static_cast<uint16_t>(step.letter[lane]));
    }
  }

  uint32_t bits(size_t lane) const { return costs_[lane] / kCostOfBit; }

 private:
  int Cost(int role, int state, size_t letter) const {
    const std::span<const uint32_t> prior = model_.Prior(role, state);
    const int raw_bits = model_.RawBits(role, state);
    const size_t high = letter >> raw_bits, escape = prior.size() - 1;
    const int cost = (LetterPrior::kWeightBits + raw_bits) * kCostOfBit -
                     Log2Cost(prior[std::min(high, escape)]);
    return std::max(cost, 0) + (high < escape ? 0 : 2 * Log2Cost(high - escape + 1) + kCostOfBit);
  }

  const PhotoModel& model_;
  int channels_;
  LetterExchange& stage_;
  std::array<uint32_t, kLanes> costs_{};
};

}  // namespace splaypix::core
