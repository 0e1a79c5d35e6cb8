// Single pixels of depth maps and of scans with few shades, which move in small steps through the
// table of the values that they use.
//
// A pixel is one letter: its step in rank from the nearest neighbour. The context is the steps of
// the other neighbours, with the sign folded so that the first that is not 0 goes up. Such images
// have too little in common for trained priors. Instead there are three contexts, from coarse to
// fine, and a finer one is planted from the counts of the coarser once it has been met a few times.
//
// On a steep slope, as in rendered depth, the step is counted from a linear prediction instead.
//
// Specification: docs/spec/drawn-coder.md, "Model 5: steps".
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "codec/drawn/colour_space.h"
#include "codec/drawn/pixel_coder.h"
#include "codec/drawn/prediction/predictor.h"
#include "codec/entropy/splay_counts.h"
#include "codec/planes/value_table.h"

namespace splaypix::core::drawn {

template <typename Colour, typename Coder>
class StepCoder final : public PixelCoder<Colour, Coder> {
 public:
  // Only green is coded, and `values` has that of every drawn pixel.
  StepCoder(const ColourSpace& space, const ValueTable& values, const Priors& priors)
      : space_(space),
        top_(static_cast<int>(values.size()) - 1),
        ranks_(space.mask() + 1, top_),
        digits_(2 * top_ + 1),
        predictor_(ColourSpace({1, 65535}, {}), {priors.bytes}) {
    // A value of another coder's tile has the rank of the next in the table.
    for (size_t rank = 0, value = 0; rank < values.size(); ++rank) {
      for (; value <= values[rank] && value < ranks_.size(); ++value) ranks_[value] = rank;
      colours_.push_back(space.Pack<Colour>({0, values[rank], 0, 0}));
    }
    for (int step = -top_; step <= top_; ++step) {
      const int size = values.size() > kFewValues ? std::abs(step) : 0;
      digits_[top_ + step] = {static_cast<int8_t>(std::clamp(step, -3, 3)),
                              static_cast<int8_t>(std::clamp(step, -1, 1)),
                              static_cast<uint8_t>(size > kMostSlope     ? kLedge
                                                   : size >= kLeastSlope ? kSlope
                                                                         : kLevel)};
    }
    trees_.emplace_back(kLetters, 4);
  }

  void Code(Coder& coder, Scene<Colour>& scene, const Cell<Colour>& cell) override {
    Colour* const corner = scene.canvas.At(cell.patch.corner);
    uint16_t* const ranks = RanksAround(corner, scene.canvas.stride());
    for (const Stencil& stencil : std::span(cell.plan.stencils).first(cell.count)) {
      const int truth = Coder::kEncodes ? RankOf(cell.truth[stencil.offset]) : 0;
      const int rank = CodeRank(coder, {ranks + stencil.offset, stencil}, truth);
      if (static_cast<uint32_t>(rank) > static_cast<uint32_t>(top_))
        ThrowDamaged("a step leaves the table of values");
      ranks[stencil.offset] = static_cast<uint16_t>(rank);
      corner[stencil.offset] = colours_[rank];
    }
  }

 private:
  static constexpr int kTaps = 8, kLongestStep = 5;
  // After the steps 0, 1, -1, 2...: the rank of neighbour 1, 2 or 3, rank 0, and a longer step.
  enum Letter : uint8_t {
    kNeighbour = 2 * kLongestStep + 1,
    kHole = kNeighbour + 3,
    kFar,
    kLetters
  };
  using Tree = SplayCounts<kLetters>;

  // A context that has no tree of its own yet counts its uses.
  struct Node {
    uint16_t tree = 0, uses = 0;
  };

  // What a neighbour's step adds to a context. `terrain` is joined by a bitwise or.
  enum Terrain : uint8_t { kLevel = 0, kSlope = 1, kLedge = 3 };
  struct alignas(4) Digits {
    int8_t size, side;
    uint8_t terrain;
  };

  // The sizes of steps 1 to 3 and the sides of steps 4 to 7 are the digits of a balanced number,
  // whose sign is that of the first step that is not 0. So its magnitude has the sign folded.
  static constexpr int kSides = 3 * 3 * 3 * 3, kSizes = 7;
  using Coarse = Context<4, kSizes * kSizes / 2 + 1>;  // shape class, steps 1 and 2
  using Place = Context<4, 2, 3>;                      // shape class, transposed, room to move
  using Middle = Context<Place::kCount, kSizes * kSizes * kSizes / 2 + 1>;
  using Fine = Context<Place::kCount, kSizes * kSizes * kSizes * kSides / 2 + 1>;
  using Levels = ContextList<Fine, Middle, Coarse>;

  struct Site {
    const uint16_t* rank;
    const Stencil& stencil;

    int Neighbour(int k) const { return rank[stencil.neighbours[k]]; }
  };

  // What a letter counts from, and the first of the three neighbours that it can name.
  struct Origin {
    int centre, sign, first_other;
  };

  // On a slope: recent errors, fraction, roughness, are two sides known.
  using Slope = Context<12, 2, 6, 2>;
  // Steps below these are noise, and those above ledges. With few values there are no slopes.
  static constexpr int kLeastSlope = 3, kMostSlope = 63;
  static constexpr size_t kFewValues = 32;

  static constexpr int kLargestMiss = 8 * kFine;
  static constexpr auto kMissClasses = [] {
    std::array<uint8_t, kLargestMiss / 2 + 1> classes{};
    for (uint32_t half = 0; half < classes.size(); ++half)
      classes[half] = std::min(HalfOctave(half), 11);
    return classes;
  }();

  // After so many uses a context gets a tree, whose counts add up to about `total`. The finer the
  // context, the better its parent already knows it.
  struct Planting {
    uint32_t uses, total;
  };
  static constexpr std::array<Planting, 3> kPlantings{{{1, 64}, {4, 256}, {8, 512}}};
  static constexpr size_t kMostTrees = 65535;

  int RankOf(Colour colour) const { return ranks_[space_.Sample(colour, kGreen)]; }

  // The ranks of a cell's surroundings, at the same offsets from the result as from `corner`.
  uint16_t* RanksAround(const Colour* corner, ptrdiff_t stride) {
    constexpr int kReach = 2, kSpan = kCellSide + 2 * kReach;
    near_ranks_.resize(kSpan * stride);
    uint16_t* const ranks = &near_ranks_[kReach * stride + kReach];
    for (int y = -kReach; y < kCellSide + kReach; ++y) {
      const auto convert = [&](int x) { ranks[y * stride + x] = RankOf(corner[y * stride + x]); };
      for (const int x : {-2, -1, kCellSide, kCellSide + 1}) convert(x);
      for (int x = 0; (y < 0 || y >= kCellSide) && x < kCellSide; ++x) convert(x);
    }
    // A pixel that knows no neighbour reads itself, which is still 0 on the canvas.
    for (int y = 0; y < kCellSide; ++y) std::fill_n(ranks + y * stride, kCellSide, ranks_[0]);
    return ranks;
  }

  SPLAYPIX_HOT int CodeRank(Coder& coder, Site site, int truth) {
    const int nearest = site.Neighbour(0);
    const Digits* const by_rank = &digits_[top_ - nearest];
    const auto digits = [&](int k) -> const Digits& { return by_rank[site.Neighbour(k)]; };
    if ((digits(1).terrain | digits(2).terrain | digits(3).terrain) == kSlope) {
      return CodeOnSlope(coder, site, truth);
    }
    const int steps =
        ((digits(1).size * kSizes + digits(2).size) * kSizes + digits(3).size) * kSides +
        (digits(4).side * 3 + digits(5).side) * 9 + digits(6).side * 3 + digits(7).side;
    const int down = (2 * steps - (nearest == top_)) >> 31;  // all ones or none
    const int behind = (nearest ^ down) + (down & (top_ + 1));
    const int place = Place::Of(site.stencil.shape_class, site.stencil.orientation % 2,
                                Above(behind, 0) << Above(top_ - behind, 1));
    const Origin origin{nearest, down | 1, 1};
    const int folded = (steps ^ down) - down;

    int letter = Coder::kEncodes ? LetterOf(truth, origin, site) : 0;
    const size_t finest = nodes_[Fine::Of(place, folded)].tree;
    if (finest != 0) [[likely]] {
      letter = trees_[finest].Code(coder, letter);
    } else {
      letter = CodeAndPlant(coder, site.stencil.shape_class, place, folded, letter);
    }
    return RankOfLetter(coder, letter, origin, site, truth);
  }

  SPLAYPIX_HOT static int LetterOf(int truth, Origin origin, Site site) {
    const int step = truth - origin.centre;
    if (std::abs(step) <= kLongestStep) return static_cast<int>(Fold(origin.sign * step));
    for (int k = 0; k < 3; ++k) {
      if (truth == site.Neighbour(origin.first_other + k)) return kNeighbour + k;
    }
    return truth == 0 ? kHole : kFar;
  }

  SPLAYPIX_HOT int RankOfLetter(Coder& coder, int letter, Origin origin, Site site, int truth) {
    if (letter < kNeighbour)
      return Coder::kEncodes ? truth : origin.centre + origin.sign * Unfold(letter);
    if (letter < kHole) return site.Neighbour(origin.first_other + letter - kNeighbour);
    if (letter == kHole) return 0;
    return CodeFar(coder, origin.centre == 0 ? last_far_ : origin.centre, truth);
  }

  // The letters count from a prediction.
  [[gnu::noinline]] int CodeOnSlope(Coder& coder, Site site, int truth) {
    typename Predictor<uint32_t>::Neighbours ranks;
    for (int k = 0; k < kTaps; ++k) ranks[k] = site.Neighbour(k);
    predictor_.Begin(ranks, site.stencil.shape);
    const Prediction prediction = predictor_.Guess(kGreen);
    const int centre = (prediction.value + kFine / 2) >> 4,
              fraction = prediction.value - centre * kFine;
    const Origin origin{centre, fraction >> 31 | 1, 0};
    const int context = Slope::Of(kMissClasses[miss_ / 2], Above(std::abs(fraction), 3),
                                  kSmallOctaves[std::min(prediction.roughness >> 2, 31)],
                                  site.stencil.shape_class / 2);
    const int letter =
        slopes_[context].Code(coder, Coder::kEncodes ? LetterOf(truth, origin, site) : 0);
    const int rank = RankOfLetter(coder, letter, origin, site, truth);
    predictor_.Observe(kGreen, rank);
    predictor_.Learn(kGreen);
    miss_ += (std::min(std::abs(rank * kFine - prediction.value), kLargestMiss) - miss_) >> 2;
    return rank;
  }

  // Codes a letter in the finest of the contexts that has a tree, and counts a use of the next.
  [[gnu::noinline]] int CodeAndPlant(Coder& coder, int shape_class, int place, int steps,
                                     int letter) {
    const auto first_digits = [&](int rest) { return (steps + rest / 2) / rest; };
    const auto [fine, middle, coarse] =
        Levels::Places({Fine::Of(place, steps), Middle::Of(place, first_digits(kSides)),
                        Coarse::Of(shape_class, first_digits(kSizes * kSides))});
    const std::array contexts{coarse, middle, fine};
    size_t tree = 0, level = 0;
    for (; nodes_[contexts[level]].tree != 0; ++level) tree = nodes_[contexts[level]].tree;
    letter = trees_[tree].Code(coder, letter);
    Node& node = nodes_[contexts[level]];
    if (trees_.size() == kMostTrees || ++node.uses < kPlantings[level].uses) return letter;
    std::array<uint16_t, kLetters> counts;
    const Tree& parent = trees_[tree];
    for (int k = 0; k < kLetters; ++k) {
      counts[k] =
          static_cast<uint16_t>(parent.count(k) * kPlantings[level].total / parent.total() + 1);
    }
    node.tree = static_cast<uint16_t>(trees_.size());
    trees_.emplace_back(counts);
    return letter;
  }

  int CodeFar(Coder& coder, int from, int truth) {
    const uint32_t number = Fold(truth - from) + 1;
    const int raw_bits = far_lengths_.Code(coder, Octave(number) - 1);
    const uint32_t top = 1U << raw_bits;
    return last_far_ = from + Unfold((top | coder.CodeRaw(number & (top - 1), raw_bits)) - 1);
  }

  ColourSpace space_;
  int top_;  // the last rank
  std::vector<uint16_t> ranks_, near_ranks_;
  std::vector<Colour> colours_;  // by rank
  std::vector<Digits> digits_;   // by step, from -top_ on
  Predictor<uint32_t> predictor_;
  std::vector<Tree> slopes_ = std::vector<Tree>(Slope::kCount, Tree(kLetters, 4));
  std::vector<Node> nodes_ = std::vector<Node>(Levels::kCount);
  std::vector<Tree> trees_;
  SplayCounts<18> far_lengths_;
  int last_far_ = 0;
  int miss_ = 0;  // the running mean of the errors on slopes
};

}  // namespace splaypix::core::drawn
