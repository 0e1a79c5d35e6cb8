// Codes a colour as its differences from a prediction, one letter per plane.
//
// Drawn images take their colours from a few ramps, so green nearly names the colour. Once it is
// known, one flag can say that the rest is as in a recent "shade": a colour with the same green.
//
// Specification: docs/spec/drawn-coder.md, "Model 0: counting".
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "codec/drawn/colour_space.h"
#include "codec/drawn/counting/context_trees.h"
#include "codec/drawn/prediction/predictor.h"

namespace splaypix::core::drawn {

template <typename Colour>
class ResidualCoder {
 public:
  ResidualCoder(const ColourSpace& space, const Priors& priors)
      : space_(space), predictor_(space, priors), residuals_(priors), shade_flags_(priors) {}

  // The colour is known to be none of `excluded`.
  template <typename Sink>
  Colour Code(Sink& sink, const typename Predictor<Colour>::Neighbours& neighbours, int shape,
              std::span<const Colour, 5> excluded, Colour truth) {
    predictor_.Begin(neighbours, shape);
    Samples samples{};
    Progress progress{neighbours[0]};
    const auto lead = [&]<Plane kPlane>() {
      samples[kPlane] = CodeSample<kPlane>(sink, predictor_.Predict(kPlane), progress, truth);
      predictor_.Observe(kPlane, samples[kPlane]);
      if (kLearns<Sink>) predictor_.Learn(kPlane);
    };
    if (space_.has_alpha()) lead.template operator()<kAlpha>();
    lead.template operator()<kGreen>();
    if (!space_.has_chroma()) return space_.template Pack<Colour>(samples);

    const Prediction red = predictor_.Predict(kRed);
    Prediction blue = predictor_.Predict(kBlue);
    if (!CodeShade(sink, red, blue, excluded, samples, truth)) {
      samples[kRed] = CodeSample<kRed>(sink, red, progress, truth);
      const int red_error = samples[kRed] * kFine - red.value;
      blue.value =
          std::clamp(blue.value + (red_error * red_to_blue_ >> 8), 0, kFine * space_.maxval());
      samples[kBlue] = CodeSample<kBlue>(sink, blue, progress, truth);
      const int blue_error = samples[kBlue] * kFine - blue.value;
      const int agreement = (red_error ^ blue_error) >> 31 | 1;
      const int change = 2 * agreement * static_cast<int>(Above(std::abs(red_error), kFine));
      if (kLearns<Sink>) red_to_blue_ = std::min(std::max(red_to_blue_ + change, -256), 256);
    }
    const auto colour = space_.template Pack<Colour>(samples);
    if (kLearns<Sink>) Remember(colour);
    return colour;
  }

  // Moves the colour to the front of its green's shades.
  void Remember(Colour colour) {
    if (!space_.has_chroma()) return;
    auto& shades = shades_[space_.Sample(colour, kGreen) & 255];
    shades = {colour, shades[Differ(shades[0], colour) ^ 1]};
  }

 private:
  // What the planes so far tell about the next.
  struct Progress {
    Colour nearest;
    int apart = 0;  // 0 while they all equal the nearest neighbour's; a later one must then differ
    int miss = 0;   // the size of the last error
  };

  template <Plane kPlane, typename Sink>
  int CodeSample(Sink& sink, const Prediction& prediction, Progress& progress, Colour truth) {
    const int maxval = space_.maxval(), centre = (prediction.value + kFine / 2) / kFine;
    const int fraction = prediction.value - centre * kFine;
    const int nearest = space_.Sample(progress.nearest, kPlane);
    // Residuals count towards the likelier side.
    const bool at_end = static_cast<uint32_t>(centre - 1) >= static_cast<uint32_t>(maxval - 1);
    const int sign = (at_end ? -centre : fraction) >> 31 | 1;
    const int place = at_end ? 2 : Above(std::abs(fraction), 3);
    const int expected =
        kPlane == space_.first() ? misses_[kPlane] : (misses_[kPlane] + progress.miss) / 2;
    const uint32_t barred =
        Above(1, progress.apart | std::abs(nearest - centre) | (kPlane == kAlpha));
    const int state = ResidualContext::Of(kPlane, RoughnessClass(prediction.roughness),
                                          std::min(Octave(expected / 4), 7), place, barred);

    int residual = sign * (space_.Sample(truth, kPlane) - centre);
    if (residual > (maxval + 1) / 2) residual -= maxval + 1;
    if (residual < -(maxval / 2)) residual += maxval + 1;
    residual = Unfold(residuals_.CodeNumber(sink, state, Fold(residual)));
    int sample = centre + sign * residual;
    if (sample < 0 || sample > maxval) sample = (sample % (maxval + 1) + maxval + 1) % (maxval + 1);

    progress.apart |= sample ^ nearest;
    progress.miss = std::abs(sample * kFine - prediction.value);
    if (kLearns<Sink>) misses_[kPlane] += (progress.miss - misses_[kPlane]) >> 2;
    return sample;
  }

  // Offers the shade nearest the predictions, unless it is far off. Returns whether it is taken.
  template <typename Sink>
  bool CodeShade(Sink& sink, const Prediction& red, const Prediction& blue,
                 std::span<const Colour, 5> excluded, Samples& samples, Colour truth) {
    const auto& shades = shades_[samples[kGreen] & 255];
    const auto bare = space_.template Pack<Colour>(samples);
    std::array<Colour, 2> offers;
    std::array<int, 2> distances;
    for (size_t i = 0; i < shades.size(); ++i) {
      offers[i] = bare | (shades[i] & chroma_mask_);
      uint32_t usable = 1;
      for (const Colour colour : excluded) usable &= Differ(colour, offers[i]);
      distances[i] = std::abs(space_.Sample(shades[i], kRed) * kFine - red.value) +
                     std::abs(space_.Sample(shades[i], kBlue) * kFine - blue.value) +
                     ((usable ^ 1) << 29);
    }
    const uint32_t closer = Above(distances[0], distances[1]);
    const int distance = distances[closer], roughness = red.roughness + blue.roughness;
    const int reach = 4 * kFine + 2 * (kFine * roughness + misses_[kRed] + misses_[kBlue]);
    if (distance > reach) return false;
    const int state = ShadeContext::Of(std::min(Octave(distance / 4), 11),
                                       std::min(Octave(roughness), 7), shade_hits_);
    const bool taken = shade_flags_.Code(sink, state, offers[closer] == truth) != 0;
    if (kLearns<Sink>) shade_hits_ = (2 * shade_hits_ + taken) % 4;
    samples[kRed] = space_.Sample(shades[closer], kRed);
    samples[kBlue] = space_.Sample(shades[closer], kBlue);
    return taken;
  }

  ColourSpace space_;
  // The bits of red and blue.
  Colour chroma_mask_ = space_.template Pack<Colour>({0, 0, space_.mask(), space_.mask()}) ^
                        space_.template Pack<Colour>({});
  Predictor<Colour> predictor_;
  ContextTrees<Table::kResidual> residuals_;
  ContextTrees<Table::kShade> shade_flags_;
  std::vector<std::array<Colour, 2>> shades_ = std::vector<std::array<Colour, 2>>(256);
  Samples misses_{};     // running means of the errors' sizes
  int red_to_blue_ = 0;  // the share of red's error that blue repeats, in 256ths
  int shade_hits_ = 0;
};

}  // namespace splaypix::core::drawn
