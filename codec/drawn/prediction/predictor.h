// Predicts a pixel's samples, plane by plane, from its known neighbours.
//
// A plane's first guess is a weighted sum of the neighbours, with weights per shape that start
// trained and go on learning. It is then corrected by the error just made on a leading plane, times
// the slope between the two planes among the neighbours: along an anti-aliased edge all colours
// lie on one line, so green tells where on it the pixel is.
//
// Specification: docs/spec/drawn-coder.md, "Prediction".
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include "codec/drawn/colour_space.h"
#include "codec/drawn/numbers.h"
#include "codec/drawn/prediction/stencils.h"
#include "codec/drawn/priors/priors.h"
#include "codec/drawn/priors/weights.h"

namespace splaypix::core::drawn {

// Predictions are in sixteenths of a sample.
inline constexpr int kFine = 16;

struct Prediction {
  int value = 0;      // from 0 to kFine * maxval
  int roughness = 0;  // how much the neighbours differ in ways that the leading plane does not tell
};

inline constexpr int kSlopeBits = 5, kSlopeOne = 1 << kSlopeBits;
inline constexpr int16_t kLargestStep = 4095;  // between neighbours; keeps every sum within 32 bits

// From a plane's steps times its lead's, and the lead's squared: by least squares, drawn towards
// `usual` where the neighbours say little.
SPLAYPIX_HOT inline int Slope(int64_t across, int64_t along, int usual) {
  const int64_t ridge = 24 + (along >> 3);
  const auto slope = static_cast<int>((across * kSlopeOne + ridge * usual) / (along + ridge));
  return std::min(std::max(slope, -2 * kSlopeOne), 3 * kSlopeOne);
}

inline constexpr std::array<uint8_t, 129> kRateOfRoughness = [] {
  std::array<uint8_t, 129> rates{};
  for (uint32_t roughness = 0; roughness < rates.size(); ++roughness)
    rates[roughness] = 128 >> Octave(roughness);
  return rates;
}();

// What a weight gains for each unit of its step.
SPLAYPIX_HOT inline int LearningRate(int error, int roughness) {
  return ((error - 1) >> 31 | 1) * kRateOfRoughness[std::min(roughness, 128)];
}

template <typename Colour>
class Predictor {
 public:
  // Eight 16-bit numbers are one vector register; the loops over them compile to single operations.
  static constexpr int kTaps = 8;
  using Neighbours = std::array<Colour, kTaps>;

  Predictor(const ColourSpace& space, const Priors& priors) : space_(space), weights_(priors) {}

  // Starts on a pixel. Predict() and Observe() then take turns on the planes, in order.
  void Begin(const Neighbours& neighbours, int shape) {
    neighbours_ = neighbours;
    shape_ = shape;
  }

  // The first guess, which needs only Guess() of the planes before it.
  SPLAYPIX_HOT Prediction Guess(int plane) {
    Work& work = planes_[plane];
    const int nearest = space_.Sample(neighbours_[0], plane);
    const int shift = space_.shift(plane), mask = space_.mask();
    Steps steps;
    SPLAYPIX_VECTOR_LOOP
    for (int k = 0; k < kTaps; ++k) {
      const auto step =
          static_cast<int16_t>((static_cast<int>(neighbours_[k] >> shift) & mask) - nearest);
      steps[k] = std::max<int16_t>(std::min<int16_t>(step, kLargestStep), -kLargestStep);
    }
    work.steps = steps;
    work.roughness = Roughness(steps);
    // Red and blue share green's weights, so that the three errors are alike.
    work.set = plane > kGreen ? planes_[kGreen].set
                              : PredictorContext::Of(
                                    shape_, (work.roughness > 6) + (work.roughness > 40), plane);
    work.guess = Clamp(nearest * kFine + (Dot(weights_.Row(work.set), steps.data()) >> 10));
    return {work.guess, work.roughness};
  }

  SPLAYPIX_HOT Prediction Predict(int plane) {
    if (plane == kGreen && space_.has_alpha()) HideTransparent();
    const Prediction guess = Guess(plane);
    if (plane == space_.first()) return guess;
    const Work& work = planes_[plane];
    const Work& lead = planes_[plane == kGreen ? kAlpha : kGreen];
    const auto slope = static_cast<int16_t>(Slope(Dot(lead.steps.data(), work.steps.data()),
                                                  Dot(lead.steps.data(), lead.steps.data()),
                                                  plane == kGreen ? 0 : kSlopeOne));
    Steps rest;
    SPLAYPIX_VECTOR_LOOP
    for (int k = 0; k < kTaps; ++k) {
      const auto explained = static_cast<int16_t>(slope * lead.steps[k] + kSlopeOne / 2);
      rest[k] = static_cast<int16_t>(work.steps[k] - (explained >> kSlopeBits));
    }
    return {Clamp(work.guess + (slope * lead.error >> kSlopeBits)), Roughness(rest)};
  }

  void Observe(int plane, int sample) {
    planes_[plane].error = sample * kFine - planes_[plane].guess;
  }

  // Moves the weights by the sign of the error, after Observe().
  SPLAYPIX_HOT void Learn(int plane) {
    const Work& work = planes_[plane];
    if (plane > kGreen) return;
    const auto rate = static_cast<int16_t>(LearningRate(work.error, work.roughness));
    const Steps steps = work.steps;
    int16_t* weights = weights_.Row(work.set);
    SPLAYPIX_VECTOR_LOOP
    for (int k = 0; k < kTaps; ++k) {
      const auto change =
          std::max<int16_t>(std::min(static_cast<int16_t>(steps[k] * rate), int16_t{512}), -512);
      weights[k] = std::max<int16_t>(
          std::min(static_cast<int16_t>(weights[k] + change), int16_t{32000}), -32000);
    }
    for (int k = 0; weights_.training() && k < kTaps; ++k) weights_.NoteUse(work.set, k);
  }

 private:
  using Steps = std::array<int16_t, kTaps>;  // from the nearest neighbour to each

  struct Work {
    Steps steps{};
    int roughness = 0, set = 0, guess = 0, error = 0;
  };

  static int Dot(const int16_t* a, const int16_t* b) {
    int sum = 0;
    SPLAYPIX_VECTOR_LOOP
    for (int k = 0; k < kTaps; ++k) sum += a[k] * b[k];
    return sum;
  }

  SPLAYPIX_HOT static int Roughness(const Steps& steps) {
    static constexpr Steps kShares{0, 4, 4, 3, 2, 1, 1, 1};
    Steps sizes;
    SPLAYPIX_VECTOR_LOOP
    for (int k = 0; k < kTaps; ++k) sizes[k] = std::max(steps[k], static_cast<int16_t>(-steps[k]));
    return (Dot(sizes.data(), kShares.data()) + 3) >> 2;
  }

  int Clamp(int value) const { return std::min(std::max(value, 0), kFine * space_.maxval()); }

  // The colour under zero alpha says nothing about its visible neighbours.
  void HideTransparent() {
    const auto visible = [&](Colour colour) { return space_.Sample(colour, kAlpha) != 0; };
    const Work& alpha = planes_[kAlpha];
    if (alpha.roughness == 0 || alpha.guess + alpha.error == 0) return;
    const auto found = std::find_if(neighbours_.begin(), neighbours_.end(), visible);
    if (found == neighbours_.end()) return;
    const Colour stand_in = *found;
    for (Colour& colour : neighbours_) colour = visible(colour) ? colour : stand_in;
  }

  ColourSpace space_;
  Weights<Table::kPredictor, int16_t, 14> weights_;
  Neighbours neighbours_{};
  int shape_ = 0;
  std::array<Work, kPlanes> planes_{};
};

}  // namespace splaypix::core::drawn
