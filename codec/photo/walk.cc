#include "codec/photo/walk.h"

#include "codec/base/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/photo/walk.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "codec/photo/adaptive_filter-inl.h"
#include "codec/photo/lane_math-inl.h"
#include "codec/photo/network-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::HWY_NAMESPACE {

// What a lane's number of fraction bits comes to.
struct LaneScale {
  explicit LaneScale(const Row& fraction_bits) {
    for (int lane = 0; lane < kLanes; ++lane) {
      const int bits = fraction_bits[lane];
      unit[lane] = static_cast<int16_t>(1 << bits);
      half[lane] = static_cast<int16_t>(unit[lane] / 2);
      inverse[lane] = static_cast<int16_t>(65536 >> bits);
      to_64ths[lane] = static_cast<int16_t>(64 >> bits);
      least_spread[lane] = static_cast<int16_t>(std::max(1, unit[lane] / 32));
      log_of_16th[lane] = static_cast<int16_t>((bits - 4) * kLogOctave);
    }
  }
  Row unit, half, inverse, to_64ths, least_spread, log_of_16th;
};

template <int kModel, int kGuides>
class Walker {
 public:
  explicit Walker(const PlaneWalk& walk)
      : walk_(walk), plane_(walk.plane.data()), scale_(walk.tiles.fraction_bits) {
    for (int guide = 0; guide < kGuides; ++guide) guides_[guide] = walk.guides[guide]->data();
    Cell& start = plane_[kSteps];
    for (int lane = 0; lane < kLanes; ++lane) {
      start.value[lane] = walk.first_value;
      start.residual[lane] = 0;
      start.spread[lane] = kFirstSpread;
      mean_magnitude_[lane] = mean_spread_[lane] = kFirstMean << kMeanBits;
    }
  }

  void Run() {
    const SquareWalk& curve = TileWalk();
    for (int index = 0; index < kSteps; ++index) {
      const uint16_t* const taps = walk_.predictor.Taps(index);
      const int32_t* const weights = walk_.predictor.Weights(kGuides, index);
      step_.index = index;
      for (int lane = 0; lane < kLanes; lane += kVectorLanes) Gather(index, taps, weights, lane);
      if constexpr (kSize.first_pairs > 0) {
        RunLayer<kOdd, kEven, kSize.first_pairs>(weights + kAt.first_odd, weights + kAt.first_even,
                                                 &step_.odd[0], &step_.even[0]);
      }
      if constexpr (kSize.second_pairs > 0) {
        RunLayer<kSize.first_pairs, kSize.first_pairs, kSize.second_pairs>(
            weights + kAt.second_odd, weights + kAt.second_even, &step_.odd[kOdd],
            &step_.even[kEven]);
      }
      for (int lane = 0; lane < kLanes; lane += kVectorLanes) {
        Predict(index, curve.PointAt(index), weights, lane);
      }
      walk_.port.Exchange(step_);
      for (int lane = 0; lane < kLanes; lane += kVectorLanes) Learn(index, lane);
    }
  }

 private:
  static constexpr Architecture kSize = kArchitectures[kModel];
  static constexpr Architecture::Layout kAt = kSize.WeightLayout(kGuides);
  static constexpr int kOdd = kSize.OddInputs(kGuides), kEven = kSize.EvenInputs(kGuides);
  static_assert(std::max(kOdd, kEven) + kSize.HiddenPairs() <= kMaxSignals);
  static constexpr int kOwnOdd = kSize.OddInputs(0);
  static constexpr int kFilterTerms = 5 + kGuides + (kGuides > 0 ? 1 : 0);
  static constexpr int kFirstSpread = 1024, kFirstMean = 128;
  static constexpr int kMeanBits = 3;  // extra precision in the running means

  static HWY_INLINE const Cell& At(const Cell* plane, size_t tap) {
    return *reinterpret_cast<const Cell*>(reinterpret_cast<const char*>(plane) +
                                          tap * Predictor::kTapUnit);
  }

  // Collects the network's inputs, and sums their direct share of its two outputs.
  HWY_INLINE void Gather(int index, const uint16_t* taps, const int32_t* weights, int lane) {
    const Cell* const plane = plane_;
    const Vector reference = Get(At(plane, taps[0]).value, lane);
    Put(reference, step_.reference, lane);
    Signals odd{&step_.odd[0], weights + kAt.value, lane, Splat(0)};
    Signals even{&step_.even[0], weights + kAt.spread, lane, Splat(0)};

    HWY_UNROLL(32)
    for (int tap = 0; tap < kSize.value_taps; ++tap) {
      const Cell& cell = At(plane, taps[tap]);
      if (tap > 0) odd.Add(tap - 1, Get(cell.value, lane) - reference);
      if (tap < kSize.residual_taps) odd.Add(kSize.value_taps - 1 + tap, Get(cell.residual, lane));
      if (tap < kSize.magnitude_taps) even.Add(3 + tap, hn::Abs(Get(cell.residual, lane)));
      if (tap < kSize.spread_taps) even.Add(3 + kSize.magnitude_taps + tap, Get(cell.spread, lane));
    }
    even.Add(0, Get(scale_.unit, lane));
    even.Add(1, hn::ShiftRight<kMeanBits>(Get(mean_magnitude_, lane)));
    even.Add(2, hn::ShiftRight<kMeanBits>(Get(mean_spread_, lane)));

    for (int guide = 0; guide < kGuides; ++guide) {
      const Cell* const cells = guides_[guide];
      const int first_odd = kSize.OddInputs(guide), first_even = kSize.EvenInputs(guide);
      const Vector centre = Get(cells[index].value, lane);
      const Vector residual = Get(cells[index].residual, lane);
      odd.Add(first_odd, residual);
      even.Add(first_even, hn::Abs(residual));
      even.Add(first_even + 1, Get(cells[index].spread, lane));
      HWY_UNROLL(32)
      for (int tap = 0; tap < kSize.guide_value_taps; ++tap) {
        const Cell& cell = At(cells, taps[kSize.value_taps + tap]);
        odd.Add(first_odd + 1 + tap, Get(cell.value, lane) - centre);
        if (tap < kSize.guide_magnitude_taps) {
          even.Add(first_even + 2 + tap, hn::Abs(Get(cell.residual, lane)));
        }
      }
    }
    Put(odd.sum, change_, lane);
    Put(even.sum, spread_, lane);
  }

  struct Signals {
    HWY_INLINE void Add(int place, Vector signal) {
      Put(signal, rows[place], lane);
      sum += Scale(SplatWeight(weights[place]), signal);
    }
    Row* rows;
    const int32_t* weights;
    int lane;
    Vector sum;
  };

  // Finishes the prediction and finds the state, and when encoding the letter.
  HWY_INLINE void Predict(int index, Point point, const int32_t* weights, int lane) {
    Vector change = Get(change_, lane), spread = Get(spread_, lane);
    constexpr int kPairs = kSize.HiddenPairs();
    HWY_UNROLL(4)
    for (int pair = 0; pair < kPairs; ++pair) {
      const int odd = kOdd + pair, even = kEven + pair;
      change += Scale(SplatWeight(weights[kAt.value + odd]), Get(step_.odd[odd], lane));
      spread += Scale(SplatWeight(weights[kAt.spread + even]), Get(step_.even[even], lane));
    }
    spread = hn::Abs(hn::Max(spread, Splat(-32767)));
    spread = hn::SaturatedAdd(spread, Get(scale_.least_spread, lane));
    Put(spread, plane_[index].spread, lane);

    const Vector correction = Correct(change, spread, lane);
    const Vector prediction = Get(step_.reference, lane) + change + correction;
    const Vector unit = Get(scale_.unit, lane);
    const Vector rounded = (prediction + Get(scale_.half, lane)) & (Splat(0) - unit);
    const Vector fraction = prediction - rounded;
    const Vector flipped = hn::BroadcastSignBit(fraction);
    Put(correction, step_.correction, lane);
    Put(prediction, prediction_, lane);
    Put(rounded, step_.rounded, lane);
    Put(flipped, step_.flipped, lane);

    const auto inside = hn::And(hn::Gt(Get(walk_.tiles.width, lane), Splat(point.x)),
                                hn::Gt(Get(walk_.tiles.height, lane), Splat(point.y)));
    Put(hn::IfThenElse(inside, State(spread, fraction, lane), Splat(kSize.States())), step_.state,
        lane);

    if (walk_.direction == Direction::kDecode) return;
    const Vector below = hn::IfThenElseZero(inside, rounded - Get(plane_[index].value, lane));
    const Vector folded = (below ^ flipped) - flipped;
    const Vector zigzag = (folded + folded) ^ hn::BroadcastSignBit(folded);
    const Vector whole =
        AsSigned(hn::MulHigh(AsUnsigned(zigzag), AsUnsigned(Get(scale_.inverse, lane))));
    Put(hn::IfThenElse(hn::Eq(unit, Splat(1)), zigzag, whole), step_.letter, lane);
  }

  // The filter's terms mean the same whatever the shape of the neighbourhood.
  HWY_INLINE Vector Correct(Vector change, Vector spread, int lane) {
    const Row* const odd = &step_.odd[0];
    const Vector near = Get(odd[0], lane) + Get(odd[1], lane);
    const Vector far = near + Get(odd[2], lane) + Get(odd[3], lane) + Get(odd[4], lane);
    Vector terms[kFilterTerms];
    terms[0] = change;
    terms[1] = change - hn::ShiftRight<2>(near);
    terms[2] = change - Scale(Splat(32768 / 6), far);
    terms[3] = Get(odd[kSize.value_taps - 1], lane);
    terms[4] = Get(odd[kSize.value_taps], lane);
    if constexpr (kGuides > 0) {
      const Row* const ring = &odd[kOwnOdd + 1];
      terms[5] = Get(odd[kOwnOdd], lane);
      terms[6] = hn::ShiftRight<2>(Get(ring[0], lane) + Get(ring[1], lane) + Get(ring[2], lane) +
                                   Get(ring[3], lane));
    }
    if constexpr (kGuides > 1) terms[7] = Get(odd[kSize.OddInputs(1)], lane);
    return filter_.Predict(terms, spread, lane);
  }

  HWY_INLINE Vector State(Vector spread, Vector fraction, int lane) const {
    const Vector log_16ths = hn::Max(Log(spread) - Get(scale_.log_of_16th, lane), Splat(0));
    const Vector level = hn::ShiftRight<kLogBits - kSize.level_bits>(log_16ths);
    // The fraction is 0 to 32 64ths, and 33 × 1985 is just below 65536.
    const Vector fraction_class = hn::MulHigh(hn::Abs(fraction) * Get(scale_.to_64ths, lane),
                                              Splat(1985 * kSize.fraction_classes));
    return hn::IfThenElse(hn::Lt(level, Splat(kSize.FractionLevels())),
                          level * Splat(kSize.fraction_classes) + fraction_class,
                          level + Splat(kSize.FractionLevels() * (kSize.fraction_classes - 1)));
  }

  // Turns the letter back into the value, and updates all that adapts.
  HWY_INLINE void Learn(int index, int lane) {
    Cell& cell = plane_[index];
    const Vector letter = Get(step_.letter, lane), flipped = Get(step_.flipped, lane);
    const Vector folded =
        AsSigned(hn::ShiftRight<1>(AsUnsigned(letter))) ^ (Splat(0) - (letter & Splat(1)));
    const Vector below = ((folded ^ flipped) - flipped) * Get(scale_.unit, lane);
    const Vector value = Get(step_.rounded, lane) - below;
    const Vector residual = hn::Max(value - Get(prediction_, lane), Splat(-32767));
    Put(value, cell.value, lane);
    Put(residual, cell.residual, lane);

    const Vector magnitude = hn::Abs(residual), spread = Get(cell.spread, lane);
    // An outlier says little about the weights.
    const Vector clipped = hn::Min(magnitude, hn::SaturatedAdd(spread, spread));
    filter_.Learn(hn::BroadcastSignBit(residual), clipped | Splat(1), lane);
    UpdateMean(magnitude, mean_magnitude_, lane);
    UpdateMean(spread, mean_spread_, lane);
  }

  // Each step moves the mean a 16th of the way.
  static HWY_INLINE void UpdateMean(Vector sample, Row& means, int lane) {
    const Vector mean = Get(means, lane);
    const Vector share = hn::ShiftRight<4 - kMeanBits>(hn::Min(sample, Splat(4095)));
    Put(mean - hn::ShiftRight<4>(mean) + share, means, lane);
  }

  const PlaneWalk walk_;
  Cell* const plane_;
  std::array<const Cell*, kMaxGuides> guides_{};
  const LaneScale scale_;
  AdaptiveFilter<kFilterTerms> filter_;
  Row mean_magnitude_, mean_spread_, change_, spread_, prediction_;
  Step step_;
};

template <int kModel, int kGuides>
HWY_NOINLINE void WalkWith(const PlaneWalk& walk) {
  Walker<kModel, kGuides>(walk).Run();
}

template <int kModel>
void WalkWithModel(const PlaneWalk& walk) {
  if (walk.guide_count == 0) return WalkWith<kModel, 0>(walk);
  if (walk.guide_count == 1) return WalkWith<kModel, 1>(walk);
  WalkWith<kModel, 2>(walk);
}

void WalkAnyPlane(const PlaneWalk& walk) {
  static_assert(kArchitectures.size() == 3);
  if (walk.predictor.number() == 0) return WalkWithModel<0>(walk);
  if (walk.predictor.number() == 1) return WalkWithModel<1>(walk);
  WalkWithModel<2>(walk);
}

}  // namespace splaypix::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splaypix::core {


void WalkPlane(const PlaneWalk& walk) { SPLAYPIX_DISPATCH(WalkAnyPlane)(walk); }

}  // namespace splaypix::core
#endif
