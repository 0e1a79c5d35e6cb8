// Finds the rectangles of a block that want a transform of their own, such as a colour table in a
// screenshot. It is no part of the format.
#pragma once

#include <cstdint>
#include <vector>

#include "codec/base/pixels.h"
#include "codec/transforms/transform_survey.h"

namespace splaypix::core {

struct FoundInset {
  Rect bounds;
  Origin origin = Origin::kRamp;
  int64_t gain = 0;  // by the survey
};

// At most `most`, each gaining at least `least_gain`. They may overlap a little, and their
// areas add up to no more than the block's.
std::vector<FoundInset> FindInsets(ConstPixelView block, TransformSurvey survey, int64_t least_gain,
                                   size_t most);

// The rectangle of whole tiles that gains most, or an empty one.
FoundInset BestTileRectangle(const TransformSurvey& survey, Origin origin);

}  // namespace splaypix::core
