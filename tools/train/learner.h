// The floating-point twin of one network, and the Adam optimiser that trains it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "codec/photo/lanes/lanes.h"
#include "codec/photo/models/architecture.h"
#include "tools/train/random.h"

namespace splaypix::train {

// An example is one step of all lanes: its odd inputs, its even inputs, and a row with the change
// from the reference that the network should have predicted.
inline constexpr int kExamplesPerBatch = 8;

struct Learner {
  Learner(const core::Architecture& size, int guide_count, Random& random);

  void Quantise(std::span<int16_t> out) const;

  core::Architecture architecture;
  int guides;
  int steps = 0;
  std::vector<float> weights, momentum, variance;  // in Architecture::WeightLayout()
};

}  // namespace splaypix::train
