// Turns what coding many images taught into the priors for the next image.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/drawn/priors/priors.h"

namespace splaypix::core::drawn {

// Priors that know nothing, from which training starts.
Bytes UntrainedPriors();

class PriorFitter {
 public:
  // Takes one image's lessons: kPriorBytes of them.
  void Add(std::span<const Lesson> lessons);
  // Weights and chances that no image used stay as in `previous`.
  Bytes Fit(ByteSpan previous) const;

 private:
  struct Mean {
    double sum = 0, weight = 0;
  };

  void FitCounts(size_t start, TableShape shape, Bytes& priors) const;

  std::vector<Mean> means_ = std::vector<Mean>(kPriorBytes);
  // At the start of each row of counts: the row of every image that used it, one after another.
  std::vector<std::vector<uint32_t>> counts_ = std::vector<std::vector<uint32_t>>(kPriorBytes);
};

}  // namespace splaypix::core::drawn
