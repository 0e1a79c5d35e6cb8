// Single pixels at level max, by context mixing instead of splay trees.
//
// A count tree sees one context. A drawn pixel has many that each tell something: which neighbours
// are equal, what the last vectors point at, what followed these neighbours before, how far a
// colour is from the prediction. Their product would be far too sparse to learn. So the choice of
// colour is cut into binary decisions, every context predicts each decision, and a logistic mixer
// (mixer.h) learns how much to believe which.
//
// The decisions are offers: "is it this colour?". The candidates are the neighbours, two *hints*
// (the pixels that the last two vectors point at) and three *followers* (the colours that came
// after the same 2, 4 and 10 neighbours, as in a match model). A refused colour is excluded from
// all later decisions. If all are refused, a SampleMixer spells the colour out bit by bit.
//
// Specification: docs/spec/drawn-coder.md, "Model 1: mixing".
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include "codec/drawn/counting/context_trees.h"
#include "codec/drawn/mixing/mixer.h"
#include "codec/drawn/mixing/sample_mixer.h"
#include "codec/drawn/pixel_coder.h"
#include "codec/drawn/prediction/predictor.h"

namespace splaypix::core::drawn {

template <typename Colour, typename Coder>
class MixingCoder final : public PixelCoder<Colour, Coder> {
 public:
  // `palette` is empty, or holds an entry for every drawn pixel.
  MixingCoder(const ColourSpace& space, PaletteSpan palette, size_t pixels, const Priors& priors)
      : palette_(palette),
        space_(palette.empty() ? space : ColourSpace({4, 255}, {})),
        predictor_(space_, priors),
        offers_(priors, std::clamp(Octave(pixels) + 3, 12, 21)),
        samples_(space_, priors, std::clamp(Octave(pixels) + 6, 14, 22)),
        twins_(priors),
        follower_shift_(32 - std::clamp(Octave(pixels) + 1, 10, 19)),
        followers_(size_t{1} << (32 - follower_shift_)) {}

  void Code(Coder& coder, Scene<Colour>& scene, const Cell<Colour>& cell) override {
    Colour* corner = scene.canvas.At(cell.patch.corner);
    const std::array<ptrdiff_t, kHints> hints{scene.HintOffset(cell.patch, 0),
                                              scene.HintOffset(cell.patch, 1)};
    for (int i = 0; i < cell.count; ++i) {
      const Stencil& stencil = cell.plan.stencils[i];
      const Site site{corner + stencil.offset, stencil, hints,
                      cell.patch.corner + Point{stencil.x, stencil.y}};
      corner[stencil.offset] =
          CodePixel(coder, site, Coder::kEncodes ? cell.truth[stencil.offset] : 0);
    }
  }

 private:
  static constexpr int kHints = 2, kFollowers = 3, kTips = kHints + kFollowers;
  static constexpr std::array<int, kFollowers> kFollowerOrders{2, 4, 10};  // neighbours in each key
  using OfferMixer = Mixer<Table::kOfferChances, Table::kOfferWeights, 0, 6, 8>;

  struct Site {
    const Colour* pixel;
    const Stencil& stencil;
    const std::array<ptrdiff_t, kHints>& hints;
    Point position;
  };

  struct Follower {
    Colour colour = 0;
    uint16_t check = 0, trust = 0;
  };

  // A colour that a hint or a follower suggests.
  struct Tip {
    Colour colour = 0;
    int trust = 0;  // up to 3; 0 for none
  };

  // All that is worked out once for a pixel.
  struct View {
    std::array<Colour, kNeighbours> near;
    std::array<Tip, kTips> tips;
    std::array<uint32_t, kFollowers> keys;
    Samples predictions;
    int roughness;
  };

  Colour Seen(Colour colour) const {
    return palette_.empty() ? colour : PaletteColour(palette_, colour);
  }

  Colour CodePixel(Coder& coder, const Site& site, Colour truth) {
    View view = Look(site);
    const Colour* source = site.pixel + site.hints[0];
    Vicinity<Colour> vicinity{
        {}, Seen(*source), Seen(source[site.stencil.neighbours[0]]), site.stencil.shape};
    for (int k = 0; k < kNeighbours; ++k) vicinity.neighbours[k] = Seen(view.near[k]);
    PredictPlanes(vicinity, view);

    const auto& near = view.near;
    const auto tip = [&view](int i, int trust) {
      return view.tips[i].trust >= trust ? view.tips[i].colour : view.near[0];
    };
    const std::array candidates{view.tips[0].trust == 3 ? view.tips[0].colour : tip(4, 1),
                                near[0],
                                near[1],
                                near[2],
                                tip(4, 1),
                                tip(0, 1),
                                tip(3, 1),
                                tip(1, 1),
                                near[3],
                                tip(2, 2)};
    refused_.clear();
    bool taken = false;
    Colour colour = 0;
    for (size_t i = 0; i < candidates.size() && !taken; ++i) {
      colour = candidates[i];
      if (std::find(refused_.begin(), refused_.end(), colour) != refused_.end()) continue;
      taken = offers_.Code(coder, MixerInput(site, view, colour), colour == truth);
      if (taken) continue;
      refused_.push_back(colour);
      for (Tip& other : view.tips) other.trust *= other.colour != colour;
    }
    if (!taken) colour = Spell(coder, vicinity, truth);
    Learn(view, colour);
    history_ = history_ % 9 * 3 + (taken ? !refused_.empty() : 2);
    return colour;
  }

  View Look(const Site& site) {
    View view{};
    const Stencil& stencil = site.stencil;
    for (int k = 0; k < kNeighbours; ++k) view.near[k] = site.pixel[stencil.neighbours[k]];
    for (int i = 0; i < kHints; ++i) {
      if (site.hints[i] == 0) continue;
      const Colour* source = site.pixel + site.hints[i];
      int same = 0;
      for (int k = 0; k < kNeighbours; ++k)
        same += (source[stencil.neighbours[k]] == view.near[k]) * (k < 4 ? 2 : 1);
      view.tips[i] = {*source, (same >= 6) + (same >= 11) + (same == 16)};
    }
    uint32_t key = 0;
    for (int i = 0, k = 0; i < kFollowers; ++i) {
      key = Hash(key, i == 0   ? 1
                      : i == 1 ? stencil.shape_class
                               : stencil.shape * 8 + stencil.orientation);
      for (; k < kFollowerOrders[i]; ++k) key = Hash(key, view.near[k]);
      view.keys[i] = key;
      const Follower& follower = followers_[key >> follower_shift_];
      if (follower.check == static_cast<uint16_t>(key))
        view.tips[kHints + i] = {follower.colour, follower.trust};
    }
    return view;
  }

  // Predicts all planes as if each came out as predicted.
  void PredictPlanes(const Vicinity<Colour>& vicinity, View& view) {
    typename Predictor<Colour>::Neighbours nearest;
    std::copy_n(vicinity.neighbours.begin(), nearest.size(), nearest.begin());
    predictor_.Begin(nearest, vicinity.shape);
    int roughness = 0;
    for (int plane = space_.first(); plane < space_.end(); ++plane) {
      const Prediction prediction = predictor_.Guess(plane);
      view.predictions[plane] = prediction.value;
      roughness += prediction.roughness;
    }
    view.roughness = RoughnessClass(roughness / 2);
  }

  typename OfferMixer::Input MixerInput(const Site& site, const View& view, Colour colour) const {
    const Stencil& stencil = site.stencil;
    int mask = 0;
    for (int k = 0; k < kNeighbours; ++k) mask |= (view.near[k] == colour) << k;
    const int tried = std::min(static_cast<int>(refused_.size()), 3);
    const int votes = (std::popcount(static_cast<uint32_t>(mask)) + 3) / 4;
    std::array<int, kTips> tips;
    for (int i = 0; i < kTips; ++i)
      tips[i] = view.tips[i].trust * 2 + (view.tips[i].trust > 0 && view.tips[i].colour == colour);
    Samples gaps{};
    for (int plane = space_.first(); plane < space_.end(); ++plane) {
      gaps[plane] = std::abs(space_.Sample(Seen(colour), plane) * kFine - view.predictions[plane]);
    }
    const int gap =
        std::min(HalfOctave((gaps[kAlpha] + gaps[kGreen] + gaps[kRed] + gaps[kBlue]) / 8), 15);
    const auto fine = [](int size) { return std::min(HalfOctave(size / 3), 7); };
    const auto& near = view.near;
    const int pattern = EqualityPattern(near[0], near[1], near[2], near[3]);

    typename OfferMixer::Input input{};
    input.listed = OfferContexts::Places(
        {OfferByNeighbours::Of(mask & 255, stencil.shape_class, tried),
         OfferByHints::Of(tips[0], tips[1], tried, votes),
         OfferByFollowers::Of(tips[2], tips[3], tips[4], tried),
         OfferByGap::Of(gap, view.roughness, tried, history_ % 3),
         OfferByPlanes::Of(fine(std::max(gaps[kAlpha], gaps[kGreen])), fine(gaps[kRed]),
                           fine(gaps[kBlue]), view.roughness / 2),
         OfferByHistory::Of(pattern, std::countr_zero(mask | 16U), history_)});
    // Lines and enlarged pixels repeat the same kind of edge all along a row or a column.
    const int edge =
        Context<8, kShapeClasses, 8>::Of(mask & 7, stencil.shape_class, stencil.orientation);
    const int layout = stencil.shape * 8 + stencil.orientation;
    const uint32_t named = Hash(tried == 0, colour);
    const std::array<uint32_t, 8> contexts{
        Hash(named, mask & 3),
        Hash(named, near[0]),
        Hash(Hash(named, view.keys[0]), near[2]),
        Hash(Hash(Hash(named, view.keys[1]), near[4]), layout),
        static_cast<uint32_t>(
            Context<1 << kNeighbours, 512, 4, 4>::Of(mask, layout, stencil.step % 4, tried)),
        Hash(Hash(named, view.tips[0].colour), tips[0]),
        Hash(site.position.x, edge),
        Hash(site.position.y, edge)};
    for (size_t i = 0; i < contexts.size(); ++i)
      input.hashes[i] = Hash(Hash(i + 1, contexts[i]), 0);
    input.weight_rows =
        OfferWeightSets::Places({OfferWeightsByPattern::Of(tried, pattern),
                                 OfferWeightsByHint::Of(tips[0], history_ % 3, mask != 0)});
    return input;
  }

  Colour Spell(Coder& coder, const Vicinity<Colour>& vicinity, Colour truth) {
    const auto open = [&](Colour index) {
      return std::find(refused_.begin(), refused_.end(), index) == refused_.end();
    };
    possible_.clear();
    if (palette_.empty())
      return samples_.Code(coder, predictor_, vicinity, refused_, possible_, truth);

    for (Colour index = 0; index < palette_.size(); ++index) {
      if (open(index)) possible_.push_back(Seen(index));
    }
    const Colour seen = samples_.Code(coder, predictor_, vicinity, {}, possible_, Seen(truth));
    // Entries of the same colour are told apart by their order.
    possible_.clear();
    for (Colour index = 0; index < palette_.size(); ++index) {
      if (Seen(index) == seen && open(index)) possible_.push_back(index);
    }
    uint32_t twin = 0;
    if (possible_.size() > 1) {
      twin = twins_.CodeNumber(
          coder, 0, std::find(possible_.begin(), possible_.end(), truth) - possible_.begin());
    }
    if (twin >= possible_.size()) ThrowDamaged("a drawn pixel is not in the palette");
    return possible_[twin];
  }

  void Learn(const View& view, Colour colour) {
    for (const uint32_t key : view.keys) {
      Follower& follower = followers_[key >> follower_shift_];
      const auto check = static_cast<uint16_t>(key);
      if (follower.check == check && follower.colour == colour) {
        follower.trust += follower.trust < 3;
      } else if (follower.check == check && follower.trust > 1) {
        follower.trust = 1;
      } else {
        follower = {colour, check, 1};
      }
    }
  }

  PaletteSpan palette_;
  ColourSpace space_;  // of the colours as Seen()
  Predictor<Colour> predictor_;
  OfferMixer offers_;
  SampleMixer<Colour> samples_;
  ContextTrees<Table::kTwin> twins_;
  int follower_shift_;
  std::vector<Follower> followers_;
  std::vector<Colour> refused_, possible_;
  int history_ = 0;  // the last three pixels in base 3: first offer, later offer, spelled out
};

}  // namespace splaypix::core::drawn
