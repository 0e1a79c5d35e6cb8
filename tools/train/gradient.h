#pragma once

#include <span>

#include "tools/train/learner.h"

namespace splaypix::train {

// Takes one step downhill on kExamplesPerBatch examples, and returns their mean cost in bits under
// a logistic distribution. Weights stay within the ±1 that the integer network can hold.
float DescendOnce(Learner& learner, std::span<const core::LaneValues* const> examples, float rate);

}  // namespace splaypix::train
