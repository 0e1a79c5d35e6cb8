// A quick look at a tile, from which to guess the coder that suits it.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/base/pixels.h"

namespace splaypix::core {

// Means over a few rows, in 256ths. Each pixel is of one kind, and its cost is a rough number of
// bits for its residual.
struct TileSurvey {
  enum Measure {
    kFlat,  // the share of pixels equal to those on the left and above
    kEdge,  // ... to one of them
    kEdgeCost,
    kRecent,  // ... to neither, but to one seen lately
    kRecentCost,
    kFreshCost,   // the cost of the rest
    kRepeatCost,  // the cost of those, of any kind, that end a stretch seen before in the block
    kMeasures
  };
  std::array<int32_t, kMeasures> measures{};

  int32_t cost() const {
    return measures[kEdgeCost] + measures[kRecentCost] + measures[kFreshCost];
  }
};

std::vector<TileSurvey> SurveyTiles(ConstPixelView block, const std::vector<Rect>& tiles);

}  // namespace splaypix::core
