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
        values_(values),
        ranks_(space.mask() + 1, values.size() - 1),
        predictor_(ColourSpace({1, 65535}, {}), {priors.bytes}) {
    // A value of another coder's tile has the rank of the next in the table.
    for (size_t rank = 0, value = 0; rank < values.size(); ++rank) {
      for (; value <= values[rank] && value < ranks_.size(); ++value) ranks_[value] = rank;
    }
    trees_.emplace_back(kLetters, 4);
  }

  void Code(Coder& coder, Scene<Colour>& scene, const Cell<Colour>& cell) override {
    Colour* const corner = scene.canvas.At(cell.patch.corner);
    for (const Stencil& stencil : std::span(cell.plan.stencils).first(cell.count)) {
      const int truth = Coder::kEncodes ? RankOf(cell.truth[stencil.offset]) : 0;
      const int rank = CodeRank(coder, corner + stencil.offset, stencil, truth);
      if (static_cast<size_t>(rank) >= values_.size())
        ThrowDamaged("a step leaves the table of values");
      corner[stencil.offset] = space_.template Pack<Colour>({0, values_[rank], 0, 0});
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

  using Coarse = Context<4, 7, 7>;                   // shape class, steps 1 and 2
  using Middle = Context<Coarse::kCount, 7, 2, 3>;   // step 3, transposed, room to move
  using Fine = Context<Middle::kCount, 3, 3, 3, 3>;  // signs of steps 4 to 7
  using Levels = ContextList<Coarse, Middle, Fine>;

  // On a slope: recent errors, fraction, roughness, are two sides known.
  using Slope = Context<12, 2, 6, 2>;
  // Steps below these are noise, and those above ledges. With few values there are no slopes.
  static constexpr int kLeastSlope = 3, kMostSlope = 63;
  static constexpr size_t kFewValues = 32;

  // After so many uses a context gets a tree, whose counts add up to about `total`. The finer the
  // context, the better its parent already knows it.
  struct Planting {
    uint32_t uses, total;
  };
  static constexpr std::array<Planting, 3> kPlantings{{{1, 64}, {4, 256}, {8, 512}}};
  static constexpr size_t kMostTrees = 65535;

  int RankOf(Colour colour) const { return ranks_[space_.Sample(colour, kGreen)]; }

  int CodeRank(Coder& coder, const Colour* pixel, const Stencil& stencil, int truth) {
    const int nearest = RankOf(pixel[stencil.neighbours[0]]);
    std::array<int, kTaps> steps{};
    int first = 0;
    for (int k = kTaps - 1; k > 0; --k) {
      steps[k] = RankOf(pixel[stencil.neighbours[k]]) - nearest;
      first = steps[k] != 0 ? steps[k] : first;
    }
    const int reach = std::max({std::abs(steps[1]), std::abs(steps[2]), std::abs(steps[3])});
    if (values_.size() > kFewValues && reach >= kLeastSlope && reach <= kMostSlope) {
      return CodeOnSlope(coder, stencil, nearest, steps, truth);
    }
    const int top = static_cast<int>(values_.size()) - 1;
    const int sign = (first != 0 ? first < 0 : nearest == top) ? -1 : 1;
    const auto size = [&](int k) { return std::clamp(sign * steps[k], -3, 3) + 3; };
    const auto side = [&](int k) { return std::clamp(sign * steps[k], -1, 1) + 1; };
    const int behind = sign > 0 ? nearest : top - nearest;
    const int coarse = Coarse::Of(stencil.shape_class, size(1), size(2));
    const int middle = Middle::Of(coarse, size(3), stencil.orientation % 2,
                                  behind == 0 ? 0 : 1 + (top - behind > 1));
    const int fine = Fine::Of(middle, side(4), side(5), side(6), side(7));

    int letter = Coder::kEncodes ? LetterOf(truth, nearest, sign, steps) : 0;
    letter = CodeLetter(coder, Levels::Places({coarse, middle, fine}), letter);
    return RankOfLetter(coder, letter, nearest, sign, steps, truth);
  }

  int RankOfLetter(Coder& coder, int letter, int nearest, int sign,
                   const std::array<int, kTaps>& steps, int truth) {
    if (letter < kNeighbour) return nearest + sign * Unfold(letter);
    if (letter < kHole) return nearest + steps[letter - kNeighbour + 1];
    if (letter == kHole) return 0;
    return CodeFar(coder, nearest == 0 ? last_far_ : nearest, truth);
  }

  // The letters count from a prediction, and the nearest neighbour is the first of the three.
  int CodeOnSlope(Coder& coder, const Stencil& stencil, int nearest,
                  const std::array<int, kTaps>& steps, int truth) {
    typename Predictor<uint32_t>::Neighbours ranks;
    for (int k = 0; k < kTaps; ++k) ranks[k] = nearest + steps[k];
    predictor_.Begin(ranks, stencil.shape);
    const Prediction prediction = predictor_.Guess(kGreen);
    const int centre = (prediction.value + kFine / 2) / kFine,
              fraction = prediction.value - centre * kFine;
    const int sign = fraction < 0 ? -1 : 1;
    const std::array<int, kTaps> from_centre{0, nearest - centre, nearest + steps[1] - centre,
                                             nearest + steps[2] - centre};
    const int context =
        Slope::Of(std::min(HalfOctave(miss_ / 2), 11), std::abs(fraction) > 3,
                  std::min(Octave(prediction.roughness / 4), 5), stencil.shape_class / 2);
    const int letter = slopes_[context].Code(
        coder, Coder::kEncodes ? LetterOf(truth, centre, sign, from_centre) : 0);
    const int rank = RankOfLetter(coder, letter, centre, sign, from_centre, truth);
    predictor_.Observe(kGreen, rank);
    predictor_.Learn(kGreen);
    miss_ += (std::min(std::abs(rank * kFine - prediction.value), 8 * kFine) - miss_) >> 2;
    return rank;
  }

  static int LetterOf(int truth, int nearest, int sign, const std::array<int, kTaps>& steps) {
    const int step = truth - nearest;
    if (std::abs(step) <= kLongestStep) return static_cast<int>(Fold(sign * step));
    for (int k = 1; k <= 3; ++k) {
      if (step == steps[k]) return kNeighbour + k - 1;
    }
    return truth == 0 ? kHole : kFar;
  }

  // Codes a letter in the finest of the contexts that has a tree, and counts a use of the next.
  int CodeLetter(Coder& coder, const std::array<int, 3>& contexts, int letter) {
    const size_t finest = nodes_[contexts.back()].tree;
    if (finest != 0) return trees_[finest].Code(coder, letter);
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
  const ValueTable& values_;
  std::vector<uint16_t> ranks_;
  Predictor<uint32_t> predictor_;
  std::vector<Tree> slopes_ = std::vector<Tree>(Slope::kCount, Tree(kLetters, 4));
  std::vector<Node> nodes_ = std::vector<Node>(Levels::kCount);
  std::vector<Tree> trees_;
  SplayCounts<18> far_lengths_;
  int last_far_ = 0;
  int miss_ = 0;  // the running mean of the errors on slopes
};

}  // namespace splaypix::core::drawn
