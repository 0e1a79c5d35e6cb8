// Samples to codes, marks and the tail. Specification: docs/spec/samples.md, "Rows".
#pragma once

#include <vector>

#include "codec/bands/band_codec.h"
#include "codec/bands/numbering.h"

namespace splaypix::core::bands {

struct MappedSamples {
  Codes codes;
  std::vector<Bytes> marks;  // a plane for each band, or empty if it has none
  Bytes tail;
  bool copies_page_before = false;
};

// `plans` serve all the bands. Any plans will do, since marks cover what they lack.
MappedSamples MapSamples(ConstPixelView block, const std::vector<MapPlan>& plans,
                         const BandContext& context);

}  // namespace splaypix::core::bands
