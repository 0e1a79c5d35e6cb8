// Predicts a pixel's samples, plane by plane, from its known neighbours.
//
// A plane's first guess is a weighted sum of the neighbours, with weights per shape that start
// trained and go on learning. It is then corrected by the error just made on a leading plane, times
// the slope between the two planes among the neighbours: along an anti-aliased edge all colours
// lie on one line, so green tells where on it the pixel is.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include "codec/drawn/colour_space.h"
#include "codec/drawn/priors.h"
#include "codec/drawn/stencils.h"

namespace splaypix::core::drawn {

// Predictions are in sixteenths of a sample.
inline constexpr int kFine = 16;

struct Forecast {
  int value = 0;      // from 0 to kFine * maxval
  int roughness = 0;  // how much the neighbours differ in ways that the leading plane does not tell
};

// 0, 1, 2, 3, 4, 6, 8, 12, 16, ... as 0, 1, 2, 3, 4, 5, 6, 7, 8, ...
constexpr int HalfOctave(uint32_t value) {
  if (value < 4) return static_cast<int>(value);
  const int octave = Octave(value);
  return 2 * octave - 4 + static_cast<int>(value >> (octave - 2));
}

template <typename Colour>
class Predictor {
  static constexpr int kTaps = 12;
  static constexpr int kSets = ShapeOf(Table::kPredictor).rows;

 public:
  Predictor(const ColourSpace& space, const Priors& priors) : space_(space), priors_(priors) {
    const uint8_t* bytes = &priors.bytes[Priors::Row<Table::kPredictor>(0)];
    for (size_t i = 0; i < weights_.size(); ++i) weights_[i] = static_cast<int8_t>(bytes[i]) * 256;
  }

  ~Predictor() {
    if (priors_.lessons == nullptr) return;
    Lesson* lessons = priors_.lessons + Priors::Row<Table::kPredictor>(0);
    for (size_t i = 0; i < weights_.size(); ++i) lessons[i].value = weights_[i];
  }

  // Starts on a pixel. Predict() and Observe() then take turns on the planes, in order.
  void Begin(const std::array<Colour, kNeighbours>& neighbours, int shape) {
    neighbours_ = neighbours;
    shape_ = shape;
  }

  Forecast Predict(int plane) {
    if (plane == kGreen && space_.has_alpha()) HideTransparent();
    Work& work = planes_[plane];
    const int nearest = space_.Sample(neighbours_[0], plane);
    for (int k = 0; k < kTaps; ++k) work.steps[k] = space_.Sample(neighbours_[k], plane) - nearest;
    work.roughness = Roughness(work.steps);
    // Red and blue share green's weights, so that the three errors are alike.
    work.set = plane > kGreen
                   ? planes_[kGreen].set
                   : (shape_ * 3 + (work.roughness > 6) + (work.roughness > 40)) * 2 + plane;
    int64_t sum = 0;
    for (int k = 0; k < kTaps; ++k) sum += int64_t{weights_[work.set * kTaps + k]} * work.steps[k];
    work.guess = Clamp(nearest * kFine + (sum >> 10));
    if (plane == space_.first()) return {work.guess, work.roughness};

    const Work& lead = planes_[plane == kGreen ? kAlpha : kGreen];
    const int slope = Slope(lead, work, plane == kGreen ? 0 : kSlopeOne);
    Steps rest;
    for (int k = 0; k < 6; ++k) {
      rest[k] = work.steps[k] - ((slope * lead.steps[k] + kSlopeOne / 2) >> kSlopeBits);
    }
    return {Clamp(work.guess + (slope * lead.error >> kSlopeBits)), Roughness(rest)};
  }

  void Observe(int plane, int sample) {
    planes_[plane].error = sample * kFine - planes_[plane].guess;
  }

  // Moves the weights by the sign of the error, after Observe().
  void Learn(int plane) {
    const Work& work = planes_[plane];
    if (plane > kGreen || work.roughness == 0) return;
    const int shift = Octave(work.roughness), rate = work.error > 0 ? 128 : -128;
    int* weights = &weights_[work.set * kTaps];
    for (int k = 0; k < kTaps; ++k) {
      const int change = (work.steps[k] * rate + (1 << shift >> 1)) >> shift;
      weights[k] = std::clamp(weights[k] + std::clamp(change, -512, 512), -32000, 32000);
    }
    if (priors_.lessons == nullptr) return;
    Lesson* lessons = priors_.lessons + Priors::Row<Table::kPredictor>(work.set);
    for (int k = 0; k < kTaps; ++k) ++lessons[k].uses;
  }

 private:
  static constexpr int kSlopeBits = 6, kSlopeOne = 1 << kSlopeBits;
  using Steps = std::array<int, kTaps>;  // from the nearest neighbour to each

  struct Work {
    Steps steps{};
    int roughness = 0, set = 0, guess = 0, error = 0;
  };

  static int Roughness(const Steps& steps) {
    return std::abs(steps[1]) + std::abs(steps[2]) + std::abs(steps[3]) +
           (std::abs(steps[4]) + std::abs(steps[5]) + 1) / 2;
  }

  int Clamp(int64_t value) const {
    return static_cast<int>(std::clamp<int64_t>(value, 0, kFine * space_.maxval()));
  }

  // By least squares over the nearest neighbours, drawn towards `usual` where they say little.
  static int Slope(const Work& lead, const Work& work, int usual) {
    if (lead.roughness == 0) return usual;
    int64_t across = 0, along = 0;
    for (int k = 1; k < 6; ++k) {
      across += int64_t{lead.steps[k]} * work.steps[k];
      along += int64_t{lead.steps[k]} * lead.steps[k];
    }
    const int64_t doubt = 8 + along * 2 / 16;
    const int64_t slope = (across * kSlopeOne + doubt * usual) / (along + doubt);
    return static_cast<int>(std::clamp<int64_t>(slope, -2 * kSlopeOne, 3 * kSlopeOne));
  }

  // The colour under zero alpha says nothing about its visible neighbours.
  void HideTransparent() {
    const auto visible = [&](Colour colour) { return space_.Sample(colour, kAlpha) != 0; };
    if (planes_[kAlpha].guess + planes_[kAlpha].error == 0) return;
    const auto found = std::find_if(neighbours_.begin(), neighbours_.end(), visible);
    if (found == neighbours_.end()) return;
    const Colour stand_in = *found;
    for (Colour& colour : neighbours_) colour = visible(colour) ? colour : stand_in;
  }

  ColourSpace space_;
  Priors priors_;
  std::vector<int> weights_ = std::vector<int>(size_t{kSets} * kTaps);  // in units of 2^-14
  std::array<Colour, kNeighbours> neighbours_{};
  int shape_ = 0;
  std::array<Work, kPlanes> planes_{};
};

}  // namespace splaypix::core::drawn
