// Single pixels at the levels fast and default: a few letters each, through splayed count trees.
//
// The first letter picks a colour that is at hand: one of the four nearest neighbours, or the pixel
// that the current vector points at. Failing that it says how the colour comes: by its rank in a
// move-to-front cache, by its rank in the palette around a prediction, or as residuals.
//
// Specification: docs/spec/drawn-coder.md, "Model 0: counting".
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <vector>

#include "codec/drawn/counting/context_trees.h"
#include "codec/drawn/counting/residual_coder.h"
#include "codec/drawn/pixel_coder.h"
#include "codec/drawn/prediction/palette_ranks.h"
#include "codec/drawn/prediction/predictor.h"
#include "codec/drawn/recency_list.h"

namespace splaypix::core::drawn {

template <typename Colour, typename Coder>
class CountingCoder final : public PixelCoder<Colour, Coder> {
 public:
  // `palette` is empty, or holds an entry for every drawn pixel.
  CountingCoder(const ColourSpace& space, PaletteSpan palette, const Priors& priors)
      : space_(space),
        picks_(priors),
        recent_ranks_(priors),
        near_ranks_(priors),
        residuals_(space, priors) {
    if (!palette.empty()) palette_.emplace(palette);
  }

  void Code(Coder& coder, Scene<Colour>& scene, const Cell<Colour>& cell) override {
    Colour* corner = scene.canvas.At(cell.patch.corner);
    const ptrdiff_t hint = scene.HintOffset(cell.patch, 0);
    for (int i = 0; i < cell.count; ++i) {
      const Stencil& stencil = cell.plan.stencils[i];
      const Colour truth = Coder::kEncodes ? cell.truth[stencil.offset] : 0;
      corner[stencil.offset] = CodePixel(coder, corner + stencil.offset, stencil, hint, truth);
    }
  }

 private:
  // The letters after the four neighbours. With a palette, kPredicted is a rank in it.
  enum Pick : uint8_t { kHint = 4, kRecent, kPredicted };
  static constexpr int kRecentColours = 1024;
  using AtHand = std::array<Colour, kRecent>;

  // By the hint's last four misses, then by whether the source's neighbours differ.
  static constexpr std::array<uint8_t, 32> kTrust = [] {
    std::array<uint8_t, 32> trust{};
    for (size_t misses = 0; misses < 16; ++misses) {
      trust[2 * misses] = misses == 0 ? 2 : 1;
      trust[2 * misses + 1] = misses % 4 == 0 ? 1 : 0;
    }
    return trust;
  }();
  static constexpr std::array<uint8_t, 9> kHintStates{0, 0, 0, 1, 2, 3, 4, 5, 6};

  SPLAYPIX_HOT Colour CodePixel(Coder& coder, const Colour* pixel, const Stencil& stencil,
                                ptrdiff_t hint, Colour truth) {
    const auto& near = stencil.neighbours;
    const Colour a = pixel[near[0]], b = pixel[near[1]], c = pixel[near[2]], d = pixel[near[3]];

    const Colour* source = pixel + hint;
    const Colour hinted = *source;
    // The hint is trusted as far as the source has the same neighbours and has been right of late.
    const Colour differs = (source[near[0]] ^ a) | (source[near[1]] ^ b) | (source[near[2]] ^ c);
    const uint32_t trust = kTrust[2 * (hint_misses_ % 16) + Differ(differs, Colour{0})];
    const uint32_t hint_state =
        kHintStates[trust * 3 + Differ(hinted, a) * (1 + (Differ(hinted, b) & Differ(hinted, c)))];

    const int green = space_.Sample(a, kGreen);
    const int contrast =
        std::abs(green - space_.Sample(b, kGreen)) + std::abs(green - space_.Sample(c, kGreen));
    // Where the nearest are alike, the next neighbour says more than the contrast.
    const uint32_t detail =
        Above(contrast, 3) + Above(contrast, 24) + (Above(1, contrast) & Differ(pixel[near[4]], a));
    const int state = PickContext::Of(EqualityPattern(a, b, c, d), hint_state, last_,
                                      stencil.step % 4 == 0, stencil.shape_class, detail);

    const AtHand at_hand{a, b, c, d, hinted};
    int pick = 0;
    if constexpr (Coder::kEncodes) {
      uint32_t others = 0;
      for (size_t k = 0; k < at_hand.size(); ++k) others |= Differ(at_hand[k], truth) << k;
      pick = std::countr_one(others);
      if (pick == kRecent) pick = ChooseEscape(state, {pixel, stencil, at_hand, contrast}, truth);
    }
    pick = picks_.Code(coder, state, pick);
    // On these branches the processor can start on the next pixel before the letter is certain.
    if (pick == 0) return Note(a, hinted, 0);
    if (pick == kHint) return Note(hinted, hinted, 1);
    if (pick < kHint) return Note(at_hand[pick], hinted, 0);
    const Escape escape{pixel, stencil, at_hand, contrast};
    return Note(CodeEscape(coder, pick, escape, truth), hinted, 1 + (pick == kPredicted));
  }

  Colour Note(Colour colour, Colour hinted, int kind) {
    hint_misses_ = 2 * hint_misses_ + Differ(colour, hinted);
    last_ = kind;
    return colour;
  }

  struct Escape {
    const Colour* pixel;
    const Stencil& stencil;
    const AtHand& at_hand;
    int contrast;
  };

  // The cheaper way to send a colour that is not at hand.
  int ChooseEscape(int state, const Escape& escape, Colour truth) {
    recent_rank_ = seen_[Hash(0, truth) >> 20] > 0 ? recent_.Find(truth) : -1;
    if (recent_rank_ < 0) return kPredicted;
    CostMeter recent, predicted;
    picks_.Code(recent, state, kRecent);
    CodeEscape(recent, kRecent, escape, truth);
    // The cache decodes faster, and a colour that is sent anew takes a second place in it.
    predicted.cost = palette_ ? 0 : CostMeter::kBit;
    picks_.Code(predicted, state, kPredicted);
    // No prediction is worth trying for less than this.
    if (recent.cost <= predicted.cost + 2 * CostMeter::kBit) return kRecent;
    CodeEscape(predicted, kPredicted, escape, truth);
    return recent.cost <= predicted.cost ? kRecent : kPredicted;
  }

  template <typename Sink>
  [[gnu::noinline]] Colour CodeEscape(Sink& sink, int pick, const Escape& escape, Colour truth) {
    if (pick == kRecent) {
      const int state = RecentRankContext::Of(std::min(Octave(escape.contrast), 7), last_rank_);
      const int rank =
          static_cast<int>(recent_ranks_.CodeNumber(sink, state, std::max(recent_rank_, 0)));
      if constexpr (!kLearns<Sink>) return truth;
      last_rank_ = (rank > 7) + (rank > 63);
      const Colour colour = recent_.MoveToFront(rank);
      residuals_.Remember(colour);
      if (palette_) palette_->NoteUse(colour);
      return colour;
    }
    const Colour colour =
        palette_ ? CodeNear(sink, escape, truth) : CodeResiduals(sink, escape, truth);
    if constexpr (kLearns<Sink>) Remember(colour);
    return colour;
  }

  template <typename Sink>
  Colour CodeResiduals(Sink& sink, const Escape& escape, Colour truth) {
    typename Predictor<Colour>::Neighbours neighbours;
    for (size_t k = 0; k < neighbours.size(); ++k) {
      neighbours[k] = escape.pixel[escape.stencil.neighbours[k]];
    }
    return residuals_.Code(sink, neighbours, escape.stencil.shape, escape.at_hand, truth);
  }

  template <typename Sink>
  Colour CodeNear(Sink& sink, const Escape& escape, Colour truth) {
    const ColourSpace rgba({4, 255}, {});
    Samples target{};
    int spread = 0;
    for (int plane = 0; plane < kPlanes; ++plane) {
      std::array<int, 4> near;
      for (int k = 0; k < 4; ++k) near[k] = rgba.Sample(palette_->Colour(escape.at_hand[k]), plane);
      const int second = escape.stencil.shape_class >= 2 ? 3 : 1;
      target[plane] = ((6 - second) * near[0] + second * near[1] + near[2] + near[3] + 4) / 8;
      for (const int sample : near) spread += std::abs(sample - target[plane]);
    }
    std::array<uint32_t, kRecent> excluded;
    std::copy(escape.at_hand.begin(), escape.at_hand.end(), excluded.begin());
    palette_->Aim(target, excluded);
    const int known = Sink::kEncodes ? palette_->RankOf(static_cast<int>(truth)) : 0;
    const auto rank = static_cast<int>(
        near_ranks_.CodeNumber(sink, NearRankContext::Of(std::min(Octave(spread), 11)), known));
    if (rank >= palette_->size()) ThrowDamaged("a drawn pixel lies past the end of the palette");
    return Sink::kEncodes ? truth : palette_->IndexAt(rank);
  }

  // Puts a colour that came by prediction at the front of the cache.
  void Remember(Colour colour) {
    if (palette_) palette_->NoteUse(colour);
    // Indices are few enough to be worth finding; other colours may be in the cache twice.
    const int rank = palette_ ? recent_.Find(colour, 256) : -1;
    if (rank >= 0) {
      recent_.MoveToFront(rank);
      return;
    }
    if constexpr (Coder::kEncodes) {
      --seen_[Hash(0, recent_[kRecentColours - 1]) >> 20];
      ++seen_[Hash(0, colour) >> 20];
    }
    recent_.Push(colour);
  }

  static std::vector<uint16_t> InitiallySeen() {
    if (!Coder::kEncodes) return {};
    std::vector<uint16_t> seen(1 << 12);
    seen[Hash(0, 0) >> 20] = kRecentColours;
    return seen;
  }

  ColourSpace space_;
  ContextTrees<Table::kPick> picks_;
  ContextTrees<Table::kRecentRank> recent_ranks_;
  ContextTrees<Table::kNearRank> near_ranks_;
  ResidualCoder<Colour> residuals_;
  std::optional<PaletteRanks> palette_;
  RecencyList<Colour, kRecentColours> recent_;
  std::vector<uint16_t> seen_ = InitiallySeen();  // how many cached colours have each hash
  int recent_rank_ = 0;                           // of the colour being encoded, or -1
  uint32_t hint_misses_ = 15;                     // a bit per pixel, the latest lowest
  int last_ = 0, last_rank_ = 0;
};

}  // namespace splaypix::core::drawn
