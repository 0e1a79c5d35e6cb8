// The encoder's choice of a band's prediction, from probes.
#pragma once

#include <cstdint>
#include <vector>

#include "codec/bands/prediction.h"

namespace splaypix::core::bands {

struct PredictionChoice {
  std::vector<Term> terms;
  int64_t bits = 0, bits_without = 0;  // estimated, with the terms and with none
};

// Picks up to `most_terms` of the `sources`, and weighs them. `before` may be null if none needs
// it.
PredictionChoice ChoosePrediction(const Codes& codes, const Codes* before, uint32_t band,
                                  const std::vector<Term>& sources, size_t most_terms);

}  // namespace splaypix::core::bands
