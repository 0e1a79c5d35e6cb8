// How likely a tile is to be better off in the photo coder, going by its survey.
#pragma once

#include <array>
#include <cstdint>

#include "codec/base/level.h"
#include "codec/block/tile_survey.h"

namespace splaypix::core {

// What the odds are a weighted sum of: 256, the survey's measures, and the share of the cost that
// repeats.
using TileFeatures = std::array<int32_t, TileSurvey::kMeasures + 2>;
TileFeatures FeaturesOf(const TileSurvey& survey);

// The log of the odds, in 256ths. Below level tuned, decoding time counts as well as size. Not for
// deep samples.
int PhotoOdds(const TileSurvey& survey, SampleFormat format, Level level);

}  // namespace splaypix::core
