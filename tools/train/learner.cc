#include "tools/train/learner.h"

#include <algorithm>
#include <cmath>

namespace splaypix::train {

Learner::Learner(const core::Architecture& size, int guide_count, Random& random)
    : architecture(size), guides(guide_count) {
  const auto at = size.WeightLayout(guides);
  weights.resize(at.size);
  momentum = variance = weights;
  const auto randomise = [&](int first, int count, float deviation) {
    std::generate_n(weights.begin() + first, count, [&] { return deviation * random.Normal(); });
  };
  randomise(at.first_odd, at.first_even - at.first_odd, 0.15F);
  randomise(at.first_even, at.second_odd - at.first_even, 0.1F);
  randomise(at.second_odd, at.value - at.second_odd,
            0.6F / std::sqrt(size.FirstPairs(guides) + 1.0F));
  randomise(at.value, at.size - at.value, 0.005F);
  // A plain predictor to start from: the mean of two neighbours, and their recent errors.
  weights[at.value] = 0.4F;
  weights[at.spread] = 0.3F;
  std::fill_n(weights.begin() + at.spread + size.FirstEvenTap(), size.magnitude_taps,
              0.5F / size.magnitude_taps);
}

void Learner::Quantise(std::span<int16_t> out) const {
  std::ranges::transform(weights, out.begin(), [](float weight) {
    return static_cast<int16_t>(std::clamp(std::lround(weight * 32768), -32767L, 32767L));
  });
}

}  // namespace splaypix::train
