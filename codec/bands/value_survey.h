// The values that the probes of some bands meet.
#pragma once

#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "codec/bands/band_codec.h"
#include "codec/bands/numbering.h"
#include "codec/bands/probes.h"

namespace splaypix::core::bands {

struct ValueSurvey {
  ValueSurvey(ConstPixelView pixels, const BandContext& context, uint32_t first, uint32_t count);

  size_t samples() const { return block.pixel_count() * plan.map.bands; }

  // Gives every row of the bands to `visit`, until that returns false. Returns whether it never
  // did.
  bool AllRows(const std::function<bool(std::span<const Word>)>& visit) const;

  ConstPixelView block;
  BandFormat format;
  uint32_t first_band;
  bool may_be_predicted;  // or serve to predict

  std::vector<Patch> patches;
  std::vector<std::pair<uint32_t, Probe>> places;  // of the patches: the band, and where in it
  MapPlan plan;              // a plain map, with the outliers and the frequent values
  std::vector<Word> values;  // those that are no holes, rising, each once
  size_t met = 0;            // how often those were met, but for the frequent
  size_t met_once = 0;       // how many of them only once
};

}  // namespace splaypix::core::bands
