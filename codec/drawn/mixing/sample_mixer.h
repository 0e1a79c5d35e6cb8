// Level max's way to code a colour that is not at hand: each plane bit by bit, from the top.
//
// A bit halves the values that are left. Three predictions say how likely each half is by where it
// lies, and hashed states say which half has held colours before. Mixing them as log-odds
// multiplies the two, so a colour is cheap where it is both near the prediction and in use.
//
// Specification: docs/spec/drawn-coder.md, "Model 1: mixing".
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "codec/drawn/colour_space.h"
#include "codec/drawn/counting/context_trees.h"
#include "codec/drawn/mixing/mixer.h"
#include "codec/drawn/prediction/predictor.h"

namespace splaypix::core::drawn {

// A two-sided power law around a prediction, over a range of samples that narrows bit by bit.
class PowerLaw {
 public:
  PowerLaw() = default;
  // Both are in sixteenths of a sample, and `spread` is above 0.
  PowerLaw(int centre, int spread) : centre_(centre), spread_(spread) {}

  int centre() const { return centre_; }

  // The log-odds that the sample is at least `middle`.
  int Split(int middle) {
    const int distance = middle * kFine - kFine / 2 - centre_;
    const int64_t root = (int64_t{spread_} << 20) / (spread_ + std::abs(distance));
    middle_ = distance < 0 ? root * root : kWhole - root * root;
    const int64_t upper = high_ - middle_ + 1, all = high_ - low_ + 2;
    return Odds(static_cast<uint32_t>(upper * 65536 / all));
  }

  void Keep(bool upper) { (upper ? low_ : high_) = middle_; }

 private:
  static constexpr int64_t kWhole = int64_t{1} << 41;
  int centre_ = 0, spread_ = 1;
  int64_t low_ = 0, middle_ = 0, high_ = kWhole;  // the mass below each point
};

// The colours around a pixel. Palette indices are replaced by their colours.
template <typename Colour>
struct Vicinity {
  std::array<Colour, kNeighbours> neighbours;
  Colour hint, hints_nearest;  // where the current vector leads from the pixel and from the nearest
  int shape;
};

template <typename Colour>
class SampleMixer {
  static constexpr int kLaws = 3;
  using BitMixer = Mixer<Table::kBitChances, Table::kBitWeights, kLaws, 4, 7>;

 public:
  SampleMixer(const ColourSpace& space, const Priors& priors, int hash_bits)
      : space_(space), mixer_(priors, hash_bits) {}

  // The colour is none of `excluded`. If `possible` has colours, it is one of them, and only its
  // equals remain there. The predictor has begun on the pixel.
  template <typename Coder>
  Colour Code(Coder& coder, Predictor<Colour>& predictor, const Vicinity<Colour>& vicinity,
              std::span<const Colour> excluded, std::vector<Colour>& possible, Colour truth) {
    excluded_.clear();
    for (const Colour colour : excluded) {
      // One from another tile may differ from the pixel only in a plane that is not coded.
      if (space_.Holds(colour)) excluded_.push_back(colour);
    }
    Pixel pixel{vicinity, possible};
    for (int plane = space_.first(); plane < space_.end(); ++plane) {
      const Prediction prediction = predictor.Predict(plane);
      std::array<PowerLaw, kLaws> laws = Laws(pixel, plane, prediction);
      const int sample =
          CodeSample(coder, pixel, plane, prediction, laws, space_.Sample(truth, plane));
      predictor.Observe(plane, sample);
      predictor.Learn(plane);
      for (int i = 0; i < kLaws; ++i) {
        pixel.errors[i] = sample * kFine - laws[i].centre();
        misses_[i][plane] += (std::abs(pixel.errors[i]) - misses_[i][plane]) >> 2;
      }
      for (int k = 0; k < kNeighbours; ++k) {
        pixel.distances[k] += std::abs(space_.Sample(vicinity.neighbours[k], plane) - sample);
      }
      pixel.samples[plane] = sample;
      pixel.so_far = Hash(pixel.so_far, sample + 1);
    }
    return space_.template Pack<Colour>(pixel.samples);
  }

 private:
  // What the planes so far have shown.
  struct Pixel {
    const Vicinity<Colour>& vicinity;
    std::vector<Colour>& possible;
    Samples samples{};
    uint32_t so_far = 0;                       // their hash
    std::array<int, kLaws> errors{};           // on the last of them
    std::array<int, kNeighbours> distances{};  // to each neighbour
  };

  // Around the predictor's prediction, the neighbour that is most alike so far, and the hint.
  std::array<PowerLaw, kLaws> Laws(const Pixel& pixel, int plane,
                                   const Prediction& prediction) const {
    const Vicinity<Colour>& around = pixel.vicinity;
    const auto sample = [&](Colour colour) { return space_.Sample(colour, plane); };
    const auto shifted = [&](Colour colour) {
      return sample(colour) +
             (plane > kGreen ? pixel.samples[plane - 1] - space_.Sample(colour, plane - 1) : 0);
    };
    const auto alike =
        std::min_element(pixel.distances.begin(), pixel.distances.end()) - pixel.distances.begin();
    const int hinted = plane > kGreen ? shifted(around.hint)
                                      : sample(around.hint) + sample(around.neighbours[0]) -
                                            sample(around.hints_nearest);
    const std::array<int, kLaws> centres{prediction.value,
                                         kFine * shifted(around.neighbours[alike]), kFine * hinted};
    std::array<PowerLaw, kLaws> laws;
    for (int i = 0; i < kLaws; ++i) {
      constexpr Samples kCarried{0, 0, 1,
                                 6};  // how much the last plane's error says about this one's
      const int spread = 3 + (8 * misses_[i][plane] + 24 * prediction.roughness +
                              kCarried[plane] * std::abs(pixel.errors[i])) /
                                 16;
      laws[i] = PowerLaw(std::clamp(centres[i], 0, kFine * space_.maxval()), spread);
    }
    return laws;
  }

  std::array<uint32_t, 7> Contexts(const Pixel& pixel, int plane,
                                   const Prediction& prediction) const {
    const auto& neighbours = pixel.vicinity.neighbours;
    const int centre = (prediction.value + kFine / 2) / kFine;
    const auto nearest = [&](int of) -> uint32_t { return space_.Sample(neighbours[0], of); };
    const uint32_t green = pixel.samples[kGreen];
    return {pixel.so_far,
            Hash(pixel.so_far, neighbours[0]),
            Hash(Hash(pixel.so_far, neighbours[0]), neighbours[1]),
            Hash(centre, std::clamp(pixel.errors[0] / kFine, -2, 2) + 2),
            plane == kBlue  ? green
            : plane == kRed ? green - nearest(kGreen) + (nearest(kRed) << 16)
                            : nearest(plane),
            Hash(pixel.so_far, pixel.vicinity.hint),
            Hash(pixel.so_far, centre / 8)};
  }

  // Bit 0: some of the colours have a 0 at this bit of the plane. Bit 1: some have a 1.
  int Sides(const std::vector<Colour>& colours, int plane, int bit) const {
    int sides = 0;
    for (const Colour colour : colours) sides |= 1 << (space_.Sample(colour, plane) >> bit & 1);
    return sides;
  }

  // Whether the sample is at least `middle`.
  struct Question {
    int plane, bit, middle;
    int barred;  // the Sides() of the excluded colours
    bool indexed;
  };

  // Fills in the listed states and the weights, from the laws' odds and the neighbours' samples.
  static void Describe(typename BitMixer::Input& input, const Question& question,
                       const std::array<int, 6>& near, const Prediction& prediction) {
    const auto [plane, bit, middle, barred, indexed] = question;
    int below = 0, above = 0;
    for (const int sample : near) {
      below += (sample >> bit) + 1 == middle >> bit;
      above += sample >> bit == middle >> bit;
    }
    const int first = input.odds[0] + 3072, second = input.odds[1] + 3072;
    const int place = std::min(bit, 7), low_place = std::min(bit, 3);
    const int gap = std::clamp((middle * kFine - kFine / 2 - prediction.value) >> 2, -16, 15) + 16;
    const int roughness = RoughnessClass(prediction.roughness);
    input.listed = BitContexts::Places(
        {BitByFirstLaw::Of(plane, place, first >> 8, barred),
         BitByTwoLaws::Of(plane, low_place, first >> 9, second >> 9),
         BitByNeighbours::Of(plane, place, (below + 1) / 2, (above + 1) / 2, barred),
         BitByGap::Of(plane, low_place, roughness, gap)});
    input.weight_rows =
        BitWeightSets::Places({BitWeightsByPlace::Of(plane, place),
                               BitWeightsByRoughness::Of(indexed, plane > kGreen, roughness)});
  }

  template <typename Coder>
  int CodeSample(Coder& coder, Pixel& pixel, int plane, const Prediction& prediction,
                 std::array<PowerLaw, kLaws>& laws, int truth) {
    const std::array<uint32_t, 7> contexts = Contexts(pixel, plane, prediction);
    const bool indexed = !pixel.possible.empty();
    std::array<int, 6> near;
    for (size_t k = 0; k < near.size(); ++k)
      near[k] = space_.Sample(pixel.vicinity.neighbours[k], plane);
    typename BitMixer::Input input{};
    int sample = 0;
    const int top = Octave(space_.maxval()) - 1;
    for (int bit = top; bit >= 0; --bit) {
      if (bit == top || bit % 4 == 3) {
        for (size_t i = 0; i < contexts.size(); ++i) {
          input.hashes[i] =
              Hash(Hash(contexts[i], ((sample * 16 + bit) * kPlanes + plane) * 8 + i), 0);
        }
        input.variant = 1;
      }
      const int middle = sample + (1 << bit);
      for (int i = 0; i < kLaws; ++i) input.odds[i] = laws[i].Split(middle);
      const int barred = Sides(excluded_, plane, bit);
      int open = indexed ? Sides(pixel.possible, plane, bit) : 3;
      if (!indexed && bit == 0 && plane == space_.end() - 1) open &= ~barred;
      if (middle > space_.maxval()) open = 1;

      bool upper = open == 2;
      if (open == 3) {
        Describe(input, {plane, bit, middle, barred, indexed}, near, prediction);
        upper = mixer_.Code(coder, input, truth >= middle);
      }
      if (upper) sample = middle;
      input.variant = 2 * input.variant + upper;
      for (PowerLaw& law : laws) law.Keep(upper);
      const auto other_side = [&](Colour colour) {
        return (space_.Sample(colour, plane) >> bit & 1) != upper;
      };
      std::erase_if(excluded_, other_side);
      std::erase_if(pixel.possible, other_side);
    }
    return sample;
  }

  ColourSpace space_;
  BitMixer mixer_;
  std::array<Samples, kLaws> misses_{};  // running means of the sizes of each law's errors
  std::vector<Colour> excluded_;         // those that agree with all bits so far
};

}  // namespace splaypix::core::drawn
