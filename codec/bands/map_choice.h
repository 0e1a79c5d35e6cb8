// The encoder's choice of number maps. It estimates from probes, and codes nothing for trial.
#pragma once

#include <vector>

#include "codec/bands/band_codec.h"
#include "codec/bands/numbering.h"

namespace splaypix::core::bands {

// One for all the bands, or one for each.
std::vector<MapPlan> ChooseMaps(ConstPixelView block, const BandContext& context, Level level,
                                Workers& workers);

}  // namespace splaypix::core::bands
