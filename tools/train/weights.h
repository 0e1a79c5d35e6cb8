#pragma once

#include <ostream>

#include "codec/photo/models/model_data.h"
#include "tools/train/group_walker.h"

namespace splaypix::train {

// Sets the weights of a model that has its shapes. Each round walks new tiles with the weights so
// far, so the networks learn from the very residuals, spreads and rounding that they will meet.
void TrainWeights(int rounds, float first_rate, GroupWalker& walker, Random& random,
                  core::ModelData& model, std::ostream& log);

}  // namespace splaypix::train
