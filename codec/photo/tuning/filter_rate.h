// Chooses how fast a plane's adaptive filter learns. Tuned weights leave it less to find, so most
// planes do best with a slower filter than the built-in one, and some with none.
#pragma once

#include "codec/photo/models/model.h"
#include "codec/photo/tuning/sample.h"

namespace splaypix::core {

// Walks the sample with some rates, and returns that whose letters have the least entropy. `tables`
// are those of `model`, with the plane's guides tuned.
int ChooseFilterRate(const PhotoModel& model, const KernelTables& tables, int plane,
                     PlaneTuning tuning, TileSample& sample);

}  // namespace splaypix::core
