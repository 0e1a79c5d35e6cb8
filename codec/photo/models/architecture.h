// The sizes of the photo predictors. They are compile-time constants, so that the kernels unroll.
//
// Negating an image should negate the prediction and leave its spread alone. The network has this
// symmetry built in: its signals are either odd (they change sign with the image) or even. A pair
// of ReLU units, max(b + a, 0) and max(b - a, 0), shares an odd sum a and an even sum b; their
// difference is odd again and their sum even. Two units thus cost the multiplications of one.
#pragma once

#include <algorithm>
#include <array>

namespace splaypix::core {

inline constexpr int kMaxGuides = 2;  // earlier planes that a plane can see

struct Architecture {
  // Known neighbours in the same plane that give their...
  int value_taps;
  int residual_taps;
  int magnitude_taps;  // ...|residual|
  int spread_taps;
  // Neighbours all around, in each earlier plane, that give their...
  int guide_value_taps;
  int guide_magnitude_taps;
  // Pairs of units in the two hidden layers: multiples of kPairsAtOnce, or 0 for no layer.
  int lone_pairs;    // in the first layer of a plane without guides
  int guided_pairs;  // ... with guides
  int second_pairs;
  int most_hidden_evens;  // the first layer sees at most this many of the even inputs
  bool long_filter;       // four or five more terms in the adaptive filter
  // The Markov state: 2^level_bits levels of spread per octave, and below a spread of
  // 2^fraction_octaves / 16, classes of the prediction's fraction.
  int level_bits;
  int fraction_classes;
  int fraction_octaves;
  // A plane sees fewer than this many steps ahead in its guides, so it can start before they end.
  int guide_reach;

  static constexpr int kPairsAtOnce = 4;

  constexpr int OddInputs(int guides) const {
    return value_taps - 1 + residual_taps + guides * (1 + guide_value_taps);
  }
  // The 3 are a constant and two running means; the 2 a guide's own |residual| and spread.
  constexpr int EvenInputs(int guides) const {
    return magnitude_taps + spread_taps + 3 + guides * (2 + guide_magnitude_taps);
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

// By model number. Files name their model, so these entries never change; new ones go after them.
inline constexpr std::array<Architecture, 3> kArchitectures = {{
    {6, 0, 2, 2, 4, 0, 0, 0, 0, 0, false, 1, 3, 4, 256},
    {8, 0, 2, 2, 4, 0, 8, 4, 0, 7, false, 1, 3, 4, 256},
    {20, 6, 8, 4, 12, 4, 40, 40, 20, 64, true, 2, 6, 5, 4096},
}};

// The most signals of one parity in any network.
inline constexpr int kMaxSignals = 160;

}  // namespace splaypix::core
