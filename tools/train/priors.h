#pragma once

#include "codec/photo/models/model_data.h"
#include "tools/train/group_walker.h"

namespace splaypix::train {

// Sets the priors of a model that has its weights, by counting the letters of `groups` groups.
// Returns the entropy of those letters in bits per pixel.
// A smaller alphabet than LetterPrior::kMaxLetters costs bits, but has longer words to decode.
double TrainPriors(int groups, size_t most_letters, GroupWalker& walker, Random& random,
                   core::ModelData& model);

}  // namespace splaypix::train
