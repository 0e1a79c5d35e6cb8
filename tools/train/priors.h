#pragma once

#include "codec/photo/models/model_data.h"
#include "tools/train/group_walker.h"

namespace splaypix::train {

// Sets the priors of a model that has its weights, by counting the letters of `groups` groups.
// Returns the entropy of those letters in bits per pixel.
double TrainPriors(int groups, GroupWalker& walker, Random& random, core::ModelData& model);

}  // namespace splaypix::train
