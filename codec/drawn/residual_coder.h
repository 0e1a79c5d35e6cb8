// Codes a colour as its differences from a prediction, one letter per plane.
//
// Drawn images take their colours from a few ramps, so green nearly names the colour. Once it is
// known, one flag can say that the rest is as in a recent "shade": a colour with the same green.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "codec/drawn/colour_space.h"
#include "codec/drawn/predictor.h"
#include "codec/drawn/states.h"

namespace splaypix::core::drawn {

template <typename Colour>
class ResidualCoder {
 public:
  ResidualCoder(const ColourSpace& space, const Priors& priors)
      : space_(space), predictor_(space, priors), residuals_(priors), shade_flags_(priors) {}

  // The colour is known to be none of `excluded`.
  template <typename Sink>
  Colour Code(Sink& sink, const std::array<Colour, kNeighbours>& neighbours, int shape,
              std::span<const Colour, 6> excluded, Colour truth) {
    predictor_.Begin(neighbours, shape);
    Samples samples{};
    Progress progress{neighbours[0]};
    const auto code = [&](int plane, const Forecast& forecast) {
      samples[plane] = CodeSample(sink, plane, forecast, progress, space_.Sample(truth, plane));
    };
    for (int plane = space_.first(); plane <= kGreen; ++plane) {
      code(plane, predictor_.Predict(plane));
      predictor_.Observe(plane, samples[plane]);
      if (kLearns<Sink>) predictor_.Learn(plane);
    }
    if (!space_.has_chroma()) return space_.template Pack<Colour>(samples);

    const Forecast red = predictor_.Predict(kRed);
    Forecast blue = predictor_.Predict(kBlue);
    if (!CodeShade(sink, red, blue, excluded, samples, truth)) {
      code(kRed, red);
      const int red_error = samples[kRed] * kFine - red.value;
      blue.value =
          std::clamp(blue.value + (red_error * red_to_blue_ >> 8), 0, kFine * space_.maxval());
      code(kBlue, blue);
      const int blue_error = samples[kBlue] * kFine - blue.value;
      if (kLearns<Sink> && std::abs(red_error) > kFine) {
        red_to_blue_ =
            std::clamp(red_to_blue_ + ((red_error > 0) == (blue_error > 0) ? 2 : -2), -256, 256);
      }
    }
    const auto colour = space_.template Pack<Colour>(samples);
    if (kLearns<Sink>) Remember(colour);
    return colour;
  }

  // Moves the colour to the front of its green's shades.
  void Remember(Colour colour) {
    if (!space_.has_chroma()) return;
    Colour moving = colour;
    for (Colour& shade : shades_[space_.Sample(colour, kGreen) & 255]) {
      std::swap(shade, moving);
      if (moving == colour) break;
    }
  }

 private:
  // What the planes so far tell about the next.
  struct Progress {
    Colour nearest;
    bool as_nearest = true;  // they all equal the nearest neighbour's, so a later one differs
    int miss = 0;            // the size of the last error
  };

  template <typename Sink>
  int CodeSample(Sink& sink, int plane, const Forecast& forecast, Progress& progress, int truth) {
    const int maxval = space_.maxval(), centre = (forecast.value + kFine / 2) / kFine;
    const int fraction = forecast.value - centre * kFine;
    const int nearest = space_.Sample(progress.nearest, plane);
    // Residuals count towards the likelier side.
    const bool at_end = centre == 0 || centre == maxval;
    const int sign = (at_end ? centre == 0 : fraction >= 0) ? 1 : -1;
    const int place = at_end ? 2 : std::abs(fraction) > 3;
    const int expected =
        plane == space_.first() ? misses_[plane] : (misses_[plane] + progress.miss) / 2;
    const bool barred = progress.as_nearest && nearest == centre && plane >= kGreen;
    const int state = (((plane * 12 + std::min(RoughnessClass(forecast.roughness), 11)) * 8 +
                        std::min(Octave(expected / 4), 7)) *
                           3 +
                       place) *
                          2 +
                      barred;

    int residual = sign * (truth - centre);
    if (residual > (maxval + 1) / 2) residual -= maxval + 1;
    if (residual < -(maxval / 2)) residual += maxval + 1;
    residual = Unfold(residuals_.CodeNumber(sink, state, Fold(residual)));
    int sample = centre + sign * residual;
    if (sample < 0) sample += maxval + 1;
    if (sample > maxval) sample -= maxval + 1;
    sample = std::clamp(sample, 0, maxval);  // only damaged data needs this

    progress.as_nearest &= sample == nearest;
    progress.miss = std::abs(sample * kFine - forecast.value);
    if (kLearns<Sink>) misses_[plane] += (progress.miss - misses_[plane]) * 4 >> 4;
    return sample;
  }

  static int RoughnessClass(int roughness) {
    return roughness < 8 ? HalfOctave(roughness) : Octave(roughness) + 2;
  }

  // Offers the shade that is closest to the forecasts, if there is one. Returns whether it is
  // taken.
  template <typename Sink>
  bool CodeShade(Sink& sink, const Forecast& red, const Forecast& blue,
                 std::span<const Colour, 6> excluded, Samples& samples, Colour truth) {
    Samples closest{};
    int least = INT32_MAX;
    for (const Colour shade : shades_[samples[kGreen] & 255]) {
      const Samples offer{samples[kAlpha], samples[kGreen], space_.Sample(shade, kRed),
                          space_.Sample(shade, kBlue)};
      const int distance =
          std::abs(offer[kRed] * kFine - red.value) + std::abs(offer[kBlue] * kFine - blue.value);
      if (distance >= least || space_.Sample(shade, kGreen) != samples[kGreen]) continue;
      const auto colour = space_.template Pack<Colour>(offer);
      if (std::find(excluded.begin(), excluded.end(), colour) != excluded.end()) continue;
      least = distance;
      closest = offer;
    }
    if (least == INT32_MAX) return false;
    const int state = (std::min(Octave(least / 4), 11) * 8 +
                       std::min(Octave(red.roughness + blue.roughness), 7)) *
                          4 +
                      shade_hits_;
    if (least / kFine >
        4 + 4 * (red.roughness + blue.roughness + (misses_[kRed] + misses_[kBlue]) / kFine))
      return false;
    const bool taken =
        shade_flags_.Code(sink, state, space_.template Pack<Colour>(closest) == truth) != 0;
    if (kLearns<Sink>) shade_hits_ = (2 * shade_hits_ + taken) % 4;
    if (taken) samples = closest;
    return taken;
  }

  ColourSpace space_;
  Predictor<Colour> predictor_;
  States<Table::kResidual> residuals_;
  States<Table::kShade> shade_flags_;
  std::vector<std::array<Colour, 4>> shades_ = std::vector<std::array<Colour, 4>>(256);
  Samples misses_{};     // running means of the errors' sizes
  int red_to_blue_ = 0;  // the share of red's error that blue repeats, in 256ths
  int shade_hits_ = 0;
};

}  // namespace splaypix::core::drawn
