// Which differences are worth a trial. It is no part of the format.
#pragma once

#include <vector>

#include "codec/base/pixels.h"
#include "codec/transforms/differences.h"

namespace splaypix::core {

// Whether the block is long and thin, and its colours change along it but hardly across, as those
// of a chart's colour bar do. Its cost lies in its first line, which the survey does not see.
bool IsStripOfColours(ConstPixelView block);

// Both neighbours, each alone, and the block's periods where it has any: the side of a colour
// table's slices, or of a dither matrix. The likeliest comes first.
std::vector<Lags> LagsToTry(ConstPixelView block);

}  // namespace splaypix::core
