// Single pixels at the levels fast and default: a few letters each, through splayed count trees.
//
// The first letter picks a colour that is at hand: one of the four nearest neighbours, the pixel
// that the current vector points at, or the colour that last followed the same neighbours. Failing
// that it says how the colour comes: by its rank in a move-to-front cache, by its rank in the
// palette around a prediction, or as residuals.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <vector>

#include "codec/drawn/palette_ranks.h"
#include "codec/drawn/patch_coder.h"
#include "codec/drawn/predictor.h"
#include "codec/drawn/recency_list.h"
#include "codec/drawn/residual_coder.h"
#include "codec/drawn/states.h"

namespace splaypix::core::drawn {

// Which of four colours are equal, from 0 (all) to 14 (none).
template <typename Colour>
int EqualityPattern(Colour a, Colour b, Colour c, Colour d) {
  // Each colour is named by the first that equals it; the patterns are numbered in that order.
  static constexpr std::array<uint8_t, 64> kPatterns = [] {
    std::array<uint8_t, 64> patterns{};
    uint8_t count = 0;
    for (int names = 0; names < 64; ++names) {
      const std::array<int, 4> name{0, names / 16, names / 4 % 4, names % 4};
      int mask = 0;
      bool valid = true;
      for (int i = 1; i < 4; ++i) {
        valid = valid && name[i] <= i && name[name[i]] == name[i];
        for (int j = 0; j < i; ++j) mask = 2 * mask + (name[i] == name[j]);
      }
      if (valid) patterns[mask] = count++;
    }
    return patterns;
  }();
  return kPatterns[(b == a) << 5 | (c == a) << 4 | (c == b) << 3 | (d == a) << 2 | (d == b) << 1 |
                   (d == c)];
}

template <typename Colour, typename Coder>
class CountingCoder final : public PixelCoder<Colour, Coder> {
 public:
  // `palette` is empty unless the colours are 8-bit indices.
  CountingCoder(const ColourSpace& space, PaletteSpan palette, size_t pixels, const Priors& priors)
      : space_(space),
        picks_(priors),
        recent_ranks_(priors),
        near_ranks_(priors),
        residuals_(space, priors),
        follower_shift_(32 - std::clamp(Octave(pixels) - 1, 8, 15)),
        followers_(size_t{1} << (32 - follower_shift_)) {
    if (!palette.empty()) palette_.emplace(palette, space.maxval() + 1);
  }

  void Code(Coder& coder, Scene<Colour>& scene, const Cell<Colour>& cell) override {
    Colour* corner = scene.canvas.At(cell.patch.corner);
    const Point vector = scene.vectors[0];
    const ptrdiff_t hint = scene.canvas.Holds(cell.patch, vector) ? scene.canvas.Offset(vector) : 0;
    for (int i = 0; i < cell.count; ++i) {
      const Stencil& stencil = cell.plan.stencils[i];
      const Colour truth = Coder::kEncodes ? cell.truth[stencil.offset] : 0;
      corner[stencil.offset] = CodePixel(coder, corner + stencil.offset, stencil, hint, truth);
    }
  }

 private:
  // The letters after the four neighbours. With a palette, kPredicted is a rank in it.
  enum Pick : uint8_t { kHint = 4, kFollower, kRecent, kPredicted, kIndexResidual };
  static constexpr int kRecentColours = 1024;
  using AtHand = std::array<Colour, kRecent>;

  struct Follower {
    uint32_t key = 0;
    Colour colour = 0;
  };

  Colour CodePixel(Coder& coder, const Colour* pixel, const Stencil& stencil, ptrdiff_t hint,
                   Colour truth) {
    const auto& near = stencil.neighbours;
    const Colour a = pixel[near[0]], b = pixel[near[1]], c = pixel[near[2]], d = pixel[near[3]];

    const Colour* source = pixel + hint;
    const Colour differs = (source[near[1]] ^ b) | (source[near[2]] ^ c) | (source[near[3]] ^ d);
    const bool hinted = (hint != 0) & ((source[near[0]] == a) | (hint_hits_ % 4 == 3));
    const Colour hinted_colour = hinted ? *source : a;
    const int hint_state =
        hinted * (1 +
                  (hinted_colour != a) *
                      (1 + ((hinted_colour != b) & (hinted_colour != c) & (hinted_colour != d))) +
                  3 * ((differs == 0) & (hint_hits_ % 16 == 15)));

    const uint32_t key = Hash(Hash(Hash(stencil.shape_class + 4 * (0 & stencil.turn), a), b), c);
    Follower& follower = followers_[key >> follower_shift_];
    const bool followed = follower.key == key;
    const Colour next = followed ? follower.colour : a;
    const int follower_state =
        followed * (1 + (next != a) * (1 + ((next != b) & (next != c) & (next != d) &
                                            (next != hinted_colour))));

    const int contrast = std::abs(space_.Sample(a, kGreen) - space_.Sample(b, kGreen)) +
                         std::abs(space_.Sample(a, kGreen) - space_.Sample(c, kGreen));
    const int pattern = EqualityPattern(a, b, c, d);
    // Where the nearest are alike, the next neighbours say more than the contrast.
    const int detail = contrast == 0 ? (pixel[near[4]] != a) + (pixel[near[5]] != a)
                                     : (contrast > 3) + (contrast > 24);
    const int state =
        ((((pattern * 7 + hint_state) * 4 + follower_state) * 3 + last_) * kShapeClasses +
         stencil.shape_class) *
            3 +
        detail;

    const AtHand at_hand{a, b, c, d, hinted_colour, next};
    int pick = 0;
    if constexpr (Coder::kEncodes) {
      pick = static_cast<int>(std::find(at_hand.begin(), at_hand.end(), truth) - at_hand.begin());
      if (pick == kRecent) pick = ChooseEscape(state, {pixel, stencil, at_hand, contrast}, truth);
    }
    pick = picks_.Code(coder, state, pick);
    const Colour colour = pick < kRecent
                              ? at_hand[pick]
                              : CodeEscape(coder, pick, {pixel, stencil, at_hand, contrast}, truth);
    follower = {key, colour};
    hint_hits_ = 2 * hint_hits_ + (colour == *source);
    last_ = (pick >= kHint) + (pick > kRecent);
    return colour;
  }

  struct Escape {
    const Colour* pixel;
    const Stencil& stencil;
    const AtHand& at_hand;
    int contrast;
  };

  // The cheapest way to send a colour that is not at hand.
  int ChooseEscape(int state, const Escape& escape, Colour truth) {
    recent_rank_ = seen_[Hash(0, truth) >> 20] > 0 ? recent_.Find(truth) : -1;
    const bool in_palette = palette_ && truth < static_cast<Colour>(palette_->size());
    if (recent_rank_ < 0 && !palette_) return kPredicted;
    const std::array<bool, 3> possible{recent_rank_ >= 0, in_palette || !palette_,
                                       palette_.has_value()};
    int best = kPredicted, least = INT32_MAX;
    for (const int pick : {kRecent, kPredicted, kIndexResidual}) {
      if (!possible[pick - kRecent]) continue;
      Meter meter;
      picks_.Code(meter, state, pick);
      if (pick == kRecent) meter.cost -= 16;
      if (meter.cost < least) CodeEscape(meter, pick, escape, truth);
      if (meter.cost >= least) continue;
      least = meter.cost;
      best = pick;
    }
    return best;
  }

  template <typename Sink>
  [[gnu::noinline]] Colour CodeEscape(Sink& sink, int pick, const Escape& escape, Colour truth) {
    if (pick == kRecent) {
      const int state = std::min(Octave(escape.contrast), 7) * 3 + last_rank_;
      const int rank =
          static_cast<int>(recent_ranks_.CodeNumber(sink, state, std::max(recent_rank_, 0)));
      if constexpr (!kLearns<Sink>) return truth;
      last_rank_ = (rank > 7) + (rank > 63);
      const Colour colour = recent_.MoveToFront(rank);
      residuals_.Remember(colour);
      return colour;
    }
    std::array<Colour, kNeighbours> neighbours;
    for (int k = 0; k < kNeighbours; ++k)
      neighbours[k] = escape.pixel[escape.stencil.neighbours[k]];
    const Colour colour =
        palette_ && pick == kPredicted
            ? CodeNear(sink, escape, truth)
            : residuals_.Code(sink, neighbours, escape.stencil.shape, escape.at_hand, truth);
    if constexpr (kLearns<Sink>) Remember(colour);
    return colour;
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
    const auto rank =
        static_cast<int>(near_ranks_.CodeNumber(sink, std::min(Octave(spread), 11), known));
    if (rank >= palette_->size()) ThrowDamaged("a drawn pixel lies past the end of the palette");
    return Sink::kEncodes ? truth : palette_->IndexAt(rank);
  }

  // Puts a colour that came by prediction at the front of the cache.
  void Remember(Colour colour) {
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
  States<Table::kPick> picks_;
  States<Table::kRecentRank> recent_ranks_;
  States<Table::kNearRank> near_ranks_;
  ResidualCoder<Colour> residuals_;
  std::optional<PaletteRanks> palette_;
  int follower_shift_;
  std::vector<Follower> followers_;
  RecencyList<Colour, kRecentColours> recent_;
  std::vector<uint16_t> seen_ = InitiallySeen();  // how many cached colours have each hash
  int recent_rank_ = 0;                           // of the colour being encoded, or -1
  uint32_t hint_hits_ = 0;                        // a bit per pixel, the latest lowest
  int last_ = 0, last_rank_ = 0;
};

}  // namespace splaypix::core::drawn
