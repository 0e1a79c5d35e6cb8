// Rounds trained changes of weights to the coarsest units that pay.
//
// Near the trained changes, the cost of the pixels is a quadratic. Each change in turn is rounded,
// and those still to come move so as to make up for the error as far as they can (Babai's nearest
// plane). Since neighbouring pixels are much alike, they make up for most of it.
#pragma once

#include <span>
#include <vector>

#include "codec/photo/models/tuning.h"
#include "codec/photo/tuning/matrix.h"

namespace splaypix::core {

// Weights and their changes are fractions of 1.
struct TrainedChanges {
  std::span<const Neuron> neurons;
  std::span<const float> base, changes;
  float precision;    // of the normal distribution that the changes were expected from
  Matrix covariance;  // the inverse of the cost's curvature, `precision` included
};

struct RoundedChanges {
  Changes stored;              // never empty, even if all zeros
  std::vector<float> weights;  // with the stored changes
  float saving = 0;            // an estimate in nats, after the changes' own
};

RoundedChanges Quantise(TrainedChanges trained);

}  // namespace splaypix::core
