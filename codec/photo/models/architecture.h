// The sizes of the photo predictors. They are compile-time constants, so that the kernels unroll.
//
// Negating an image should negate the prediction and leave its spread alone. The network has this
// symmetry built in: its signals are either odd (they change sign with the image) or even. A pair
// of ReLU neurons, max(b + a, 0) and max(b - a, 0), shares an odd sum a and an even sum b; their
// difference is odd again and their sum even. Two neurons thus cost the multiplications of one.
//
// Specification: docs/spec/photo-coder.md, "Models".
#pragma once

#include <algorithm>
#include <array>

namespace splaypix::core {

inline constexpr int kMaxGuides = 2;  // earlier planes that a plane can see

// The adaptive filter: see adaptive_filter-inl.h. The long one has four or five more terms.
enum class Filter { kNormalised, kLong, kSigned };

struct Architecture {
  // Known neighbours in the same plane that give their...
  int value_taps = 0;
  int residual_taps = 0;
  int magnitude_taps = 0;  // ...|residual|
  int spread_taps = 0;
  // Neighbours all around, in each earlier plane, that give their...
  int guide_value_taps = 0;
  int guide_magnitude_taps = 0;
  // Pairs of neurons in the two hidden layers: multiples of kPairsAtOnce, or 0 for no layer.
  int lone_pairs = 0;    // in the first layer of a plane without guides
  int guided_pairs = 0;  // ... with guides
  int second_pairs = 0;
  int most_hidden_evens = 0;  // the first layer sees at most this many of the even inputs
  Filter filter = Filter::kNormalised;
  // The Markov state: 2^level_bits levels of spread per octave, and below a spread of
  // 2^fraction_octaves / 16, classes of the prediction's fraction.
  int level_bits = 0;
  int fraction_classes = 0;
  int fraction_octaves = 0;
  // A plane sees fewer than this many steps ahead in its guides, so it can start before they end.
  int guide_reach = 0;

  static constexpr int kPairsAtOnce = 4;

  constexpr int OddInputs(int guides) const {
    return value_taps - 1 + residual_taps + guides * (1 + guide_value_taps);
  }
  // Without taps of spread, no input at all is a spread.
  constexpr bool SeesSpreads() const { return spread_taps > 0; }
  // The even inputs start with a constant, and the running means of |residual| and of the spread.
  constexpr int FirstEvenTap() const { return SeesSpreads() ? 3 : 2; }
  // Each guide gives its own |residual| and spread.
  constexpr int EvenInputs(int guides) const {
    return FirstEvenTap() + magnitude_taps + spread_taps +
           guides * ((SeesSpreads() ? 2 : 1) + guide_magnitude_taps);
  }
  constexpr int HiddenEvens(int guides) const {
    return std::min(EvenInputs(guides), most_hidden_evens);
  }
  constexpr int FirstPairs(int guides) const { return guides == 0 ? lone_pairs : guided_pairs; }
  constexpr int HiddenPairs(int guides) const { return FirstPairs(guides) + second_pairs; }

  // Where each matrix starts among the weights of one network. A matrix is stored in strips of
  // kPairsAtOnce outputs, each strip input by input. The outputs see every signal of their parity.
  struct Layout {
    int first_odd, first_even, second_odd, second_even, value, spread, size;
  };
  constexpr Layout WeightLayout(int guides) const {
    const int first_pairs = FirstPairs(guides);
    Layout at{};
    at.first_even = at.first_odd + first_pairs * OddInputs(guides);
    at.second_odd = at.first_even + first_pairs * HiddenEvens(guides);
    at.second_even = at.second_odd + second_pairs * first_pairs;
    at.value = at.second_even + second_pairs * first_pairs;
    at.spread = at.value + OddInputs(guides) + HiddenPairs(guides);
    at.size = at.spread + EvenInputs(guides) + HiddenPairs(guides);
    return at;
  }

  // Spreads run from 1/16 to 2^15 samples; those from 2^kTrainedOctaves / 16 up borrow the
  // statistics of the last trained octave.
  static constexpr int kOctaves = 19, kTrainedOctaves = 9;
  constexpr int FractionLevels() const { return fraction_octaves << level_bits; }
  constexpr int StatesBelowOctave(int octave) const {
    return (octave << level_bits) + FractionLevels() * (fraction_classes - 1);
  }
  constexpr int States() const { return StatesBelowOctave(kOctaves); }
  constexpr int TrainedStates() const { return StatesBelowOctave(kTrainedOctaves); }
};

// One small hidden layer, the most that decodes as fast as PNG.
inline constexpr Architecture kSmallNetwork = {.value_taps = 8,
                                               .magnitude_taps = 2,
                                               .spread_taps = 2,
                                               .guide_value_taps = 4,
                                               .lone_pairs = 8,
                                               .guided_pairs = 4,
                                               .most_hidden_evens = 7,
                                               .level_bits = 1,
                                               .fraction_classes = 3,
                                               .fraction_octaves = 4,
                                               .guide_reach = 256};

// By model number. Files name their model, so these entries never change; new ones go after them.
inline constexpr std::array<Architecture, 5> kArchitectures = {{
    // Level fast in the first release: a linear predictor.
    {.value_taps = 6,
     .magnitude_taps = 2,
     .spread_taps = 2,
     .guide_value_taps = 4,
     .level_bits = 1,
     .fraction_classes = 3,
     .fraction_octaves = 4,
     .guide_reach = 256},
    // Level default.
    kSmallNetwork,
    // Level max: two hidden layers, and guides that are complete before a plane starts.
    {.value_taps = 20,
     .residual_taps = 6,
     .magnitude_taps = 8,
     .spread_taps = 4,
     .guide_value_taps = 12,
     .guide_magnitude_taps = 4,
     .lone_pairs = 40,
     .guided_pairs = 40,
     .second_pairs = 20,
     .most_hidden_evens = 64,
     .filter = Filter::kLong,
     .level_bits = 2,
     .fraction_classes = 6,
     .fraction_octaves = 5,
     .guide_reach = 4096},
    // Level tuned.
    kSmallNetwork,
    // Level fast: a linear predictor, and only what decodes fastest for its gain.
    {.value_taps = 5,
     .magnitude_taps = 2,
     .filter = Filter::kSigned,
     .level_bits = 1,
     .fraction_classes = 3,
     .fraction_octaves = 4,
     .guide_reach = 1},
}};

// The most signals of one parity in any network.
inline constexpr int kMaxSignals = 160;

}  // namespace splaypix::core
