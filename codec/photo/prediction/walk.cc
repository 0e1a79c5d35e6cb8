#include "codec/photo/prediction/walk.h"

#include "codec/base/dispatch.h"
#include "codec/base/left_out.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/photo/prediction/walk.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "codec/base/compiler.h"
#include "codec/photo/lanes/lane_math-inl.h"
#include "codec/photo/prediction/adaptive_filter-inl.h"
#include "codec/photo/prediction/network-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::HWY_NAMESPACE {

// What a lane's number of fraction bits comes to.
struct LaneScale {
  explicit LaneScale(const LaneValues& fraction_bits) {
    for (int lane = 0; lane < kLanes; ++lane) {
      const int bits = fraction_bits[lane];
      one[lane] = static_cast<int16_t>(1 << bits);
      half[lane] = static_cast<int16_t>(one[lane] / 2);
      inverse[lane] = static_cast<int16_t>(65536 >> bits);
      to_64ths[lane] = static_cast<int16_t>(64 >> bits);
      least_spread[lane] = static_cast<int16_t>(std::max(1, one[lane] / 32));
      log_of_16th[lane] = static_cast<int16_t>((bits - 4) * kLogOctave);
    }
  }
  LaneValues one, half, inverse, to_64ths, least_spread, log_of_16th;
};

template <int kModel, int kGuides>
class Walker final : public PlaneWalker {
 public:
  explicit Walker(const PlaneWalk& walk)
      : walk_(walk),
        plane_(walk.plane),
        scale_(walk.tiles.fraction_bits),
        filter_(walk.tables.FilterOctaves(walk.role)) {
    for (int lane = 0; lane < kLanes; ++lane) {
      plane_.value[kSteps][lane] = walk.first_value;
      plane_.residual[kSteps][lane] = 0;
      plane_.spread[kSteps][lane] = kFirstSpread;
      mean_magnitude_[lane] = mean_spread_[lane] = kFirstMean << kMeanBits;
      step_.state[lane] = kSize.States();
      step_.letter[lane] = 0;
      has_short_tiles_ |=
          lane < walk.tiles.count && walk.tiles.width[lane] * walk.tiles.height[lane] < kSteps;
    }
    step_.tiles = walk.tiles.count;
    MarkLanesWithoutPixel(0);
  }

  void Predict(int index) override {
    const uint16_t* const taps = walk_.tables.Taps(index);
    const auto [hidden, outputs] = networks_[walk_.tables.VariantAt(index)];
    step_.index = index;
    if (has_short_tiles_) MarkLanesWithoutPixel(index);
    if constexpr (kHasLayers) PrefetchTaps((index + 1) % kSteps);
    for (int lane = 0; IsBusy(lane); lane += Wide::kLanes) {
      Gather<kHasLayers>(index, taps, outputs, lane);
      if constexpr (kHasLayers) {
        // Where registers are few, gcc would keep a second copy of every signal on the stack.
        if constexpr (kVectorLanes < kLanes) ForgetStoredValues();
        RunHiddenLayers(hidden, outputs, lane);
      } else if constexpr (!kSmall) {
        if (walk_.shows_signals) [[unlikely]] {
          ShowSignals(index, taps, outputs, lane);
        }
      }
    }
    for (int lane = 0; IsBusy(lane); lane += kVectorLanes) Finish(index, lane);
  }

  void Learn() override {
    const int index = step_.index;
    for (int lane = 0; IsBusy(lane); lane += kVectorLanes) LearnIn(index, lane);
  }

  bool GainsFromOverlap() const override { return !kHasLayers || kVectorLanes == kLanes; }

 private:
  static constexpr Architecture kSize = kArchitectures[kModel];
  static constexpr Architecture::Layout kAt = kSize.WeightLayout(kGuides);
  static constexpr int kSpreadOutput = kAt.spread - kAt.value;  // among the outputs' weights
  static_assert(kSize.SeesSpreads() ||
                (kSize.filter == Filter::kSigned && kSize.guide_magnitude_taps == 0));
  static constexpr int kOdd = kSize.OddInputs(kGuides), kEven = kSize.EvenInputs(kGuides);
  static_assert(std::max(kOdd, kEven) + kSize.HiddenPairs(kGuides) <= kMaxSignals);
  static_assert(kSize.second_pairs == 0 || kSize.HiddenEvens(kGuides) == kEven);
  static constexpr bool kHasLayers = kSize.FirstPairs(kGuides) > 0;
  static constexpr bool kHasLongFilter = kSize.filter == Filter::kLong;
  static_assert(kHasLayers || !kHasLongFilter);
  // The filter's first term is what the network adds to the mean of so many taps.
  static constexpr int kMeanTaps = std::min(kSize.value_taps, 6);
  static constexpr int kShortTerms = 1 + kGuides;
  static constexpr int kFilterTerms = kShortTerms + (kHasLongFilter ? 4 + (kGuides > 0) : 0);
  static constexpr int kFirstSpread = 1024, kFirstMean = 128;
  static constexpr int kMeanBits = 3;  // extra precision in the running means

  // Hidden layers are worked out for a whole Wide, after which skipping a part costs more than it
  // saves.
  HWY_INLINE bool IsBusy(int lane) const {
    constexpr bool kAtOnce = kHasLayers && Wide::kLanes == kLanes;
    return lane < kLanes && (kAtOnce || lane == 0 || lane < walk_.tiles.count);
  }

  static HWY_INLINE const LaneValues& At(const Plane::Steps& rows, size_t tap) {
    return *reinterpret_cast<const LaneValues*>(reinterpret_cast<const char*>(rows.data()) +
                                                tap * KernelTables::kTapBytes);
  }

  HWY_INLINE void MarkLanesWithoutPixel(int index) {
    const Point point = curve_.PointAt(index);
    for (int lane = 0; lane < kLanes; lane += kVectorLanes) {
      const auto inside = hn::And(hn::Gt(Get(walk_.tiles.width, lane), Splat(point.x)),
                                  hn::Gt(Get(walk_.tiles.height, lane), Splat(point.y)));
      Put(hn::IfThenZeroElse(inside, Splat(kSize.States())), least_state_, lane);
    }
  }

  // The hidden layers give the next step's far neighbours time to reach the nearest cache.
  HWY_INLINE void PrefetchTaps(int index) const {
    const uint16_t* const taps = walk_.tables.Taps(index);
    for (int k = 0; k < kSize.value_taps; ++k) {
      Prefetch(&At(plane_.value, taps[k]));
      if (k < kSize.magnitude_taps) Prefetch(&At(plane_.residual, taps[k]));
    }
    for (int number = 0; number < kGuides; ++number) {
      const Plane& guide = *walk_.guides[number];
      Prefetch(&guide.residual[index]);
      Prefetch(&guide.spread[index]);
      for (int k = 0; k < kSize.guide_value_taps; ++k) {
        const size_t tap = taps[kSize.value_taps + k];
        Prefetch(&At(guide.value, tap));
        if (k < kSize.guide_magnitude_taps) Prefetch(&At(guide.residual, tap));
      }
    }
  }

  HWY_NOINLINE void ShowSignals(int index, const uint16_t* taps, const int32_t* weights, int lane) {
    Gather<true>(index, taps, weights, lane);
  }

  // Collects the network's inputs, and sums their direct share of its two outputs.
  template <bool kKeeps>
  HWY_INLINE void Gather(int index, const uint16_t* taps, const int32_t* weights, int lane) {
    const Plane& plane = plane_;
    const Wide reference = Wide::Get(At(plane.value, taps[0]), lane);
    reference.Put(step_.reference, lane);
    Signals<kKeeps> odd{&step_.odd[0], weights, lane, Wide()};
    Signals<kKeeps> even{&step_.even[0], weights + kSpreadOutput, lane, Wide()};
    Wide differences;

    HWY_UNROLL(32)
    for (int k = 0; k < kSize.value_taps; ++k) {
      const size_t tap = taps[k];
      const Wide difference = Wide::Get(At(plane.value, tap), lane) - reference;
      if (k > 0) odd.Add(k - 1, difference);
      if (k > 0 && k < kMeanTaps) differences = differences + difference;
      if (k == kMeanTaps - 1) differences.Put(differences_, lane);
      if (k < kSize.residual_taps)
        odd.Add(kSize.value_taps - 1 + k, Wide::Get(At(plane.residual, tap), lane));
      if (k < kSize.magnitude_taps)
        even.Add(kSize.FirstEvenTap() + k, Wide::Get(At(plane.residual, tap), lane).Abs());
      if (k < kSize.spread_taps)
        even.Add(kSize.FirstEvenTap() + kSize.magnitude_taps + k,
                 Wide::Get(At(plane.spread, tap), lane));
    }
    even.Add(0, Wide::Get(scale_.one, lane));
    even.Add(1, Wide::Get(mean_magnitude_, lane).ShiftRight<kMeanBits>());
    if constexpr (kSize.SeesSpreads())
      even.Add(2, Wide::Get(mean_spread_, lane).ShiftRight<kMeanBits>());
    if constexpr (kGuides > 0) GatherGuide<0>(index, taps + kSize.value_taps, odd, even);
    if constexpr (kGuides > 1) GatherGuide<1>(index, taps + kSize.value_taps, odd, even);
    odd.sum.Put(change_, lane);
    even.sum.Put(spread_, lane);
  }

  template <int kGuide, bool kKeeps>
  HWY_INLINE void GatherGuide(int index, const uint16_t* ring, Signals<kKeeps>& odd,
                              Signals<kKeeps>& even) const {
    constexpr int kFirstOdd = kSize.OddInputs(kGuide), kFirstEven = kSize.EvenInputs(kGuide);
    const Plane& guide = *walk_.guides[kGuide];
    const int lane = odd.lane;
    const Wide centre = Wide::Get(guide.value[index], lane),
               residual = Wide::Get(guide.residual[index], lane);
    odd.Add(kFirstOdd, residual);
    even.Add(kFirstEven, residual.Abs());
    if constexpr (kSize.SeesSpreads())
      even.Add(kFirstEven + 1, Wide::Get(guide.spread[index], lane));
    HWY_UNROLL(32)
    for (int k = 0; k < kSize.guide_value_taps; ++k) {
      const size_t tap = ring[k];
      odd.Add(kFirstOdd + 1 + k, Wide::Get(At(guide.value, tap), lane) - centre);
      if (k < kSize.guide_magnitude_taps) {
        even.Add(kFirstEven + 2 + k, Wide::Get(At(guide.residual, tap), lane).Abs());
      }
    }
  }

  // Runs the hidden layers, and adds their share of the outputs.
  HWY_INLINE void RunHiddenLayers(const int32_t* weights, const int32_t* output_weights, int lane) {
    constexpr int kFirst = kSize.FirstPairs(kGuides), kSecond = kSize.second_pairs;
    Outputs outputs{Wide::Get(change_, lane), Wide::Get(spread_, lane), output_weights + kOdd,
                    output_weights + kSpreadOutput + kEven};
    RunLayer<kOdd, kSize.HiddenEvens(kGuides), kFirst, (kSecond > 0)>(
        weights + kAt.first_odd, weights + kAt.first_even, &step_.odd[0], &step_.even[0], lane,
        outputs);
    if constexpr (kSecond > 0) {
      RunLayer<kFirst, kFirst, kSecond, false>(weights + kAt.second_odd, weights + kAt.second_even,
                                               &step_.odd[kOdd], &step_.even[kEven], lane, outputs);
    }
    outputs.change.Put(change_, lane);
    outputs.spread.Put(spread_, lane);
  }

  // Finishes the prediction and finds the state, and when encoding the letter.
  HWY_INLINE void Finish(int index, int lane) {
    const Vector change = Get(change_, lane);
    Vector spread = hn::Abs(hn::Max(Get(spread_, lane), Splat(-32767)));
    spread = hn::SaturatedAdd(spread, Get(scale_.least_spread, lane));
    if constexpr (kSize.SeesSpreads()) Put(spread, plane_.spread[index], lane);

    const Vector correction = Correct(index, change, spread, lane);
    const Vector prediction = Get(step_.reference, lane) + change + correction;
    const Vector one = Get(scale_.one, lane);
    const Vector rounded = (prediction + Get(scale_.half, lane)) & (Splat(0) - one);
    const Vector fraction = prediction - rounded;
    const Vector flipped = hn::BroadcastSignBit(fraction);
    Put(correction, step_.correction, lane);
    Put(prediction, prediction_, lane);
    Put(rounded, step_.rounded, lane);
    Put(flipped, step_.flipped, lane);

    const Vector state = hn::Max(State(spread, fraction, lane), Get(least_state_, lane));
    Put(state, step_.state, lane);

    if (walk_.direction == Direction::kDecode) return;
    const auto inside = hn::Lt(state, Splat(kSize.States()));
    const Vector below = hn::IfThenElseZero(inside, rounded - Get(plane_.value[index], lane));
    const Vector folded = (below ^ flipped) - flipped;
    const Vector zigzag = (folded + folded) ^ hn::BroadcastSignBit(folded);
    const Vector whole =
        AsSigned(hn::MulHigh(AsUnsigned(zigzag), AsUnsigned(Get(scale_.inverse, lane))));
    Put(hn::IfThenElse(hn::Eq(one, Splat(1)), zigzag, whole), step_.letter, lane);
  }

  // The filter's terms mean the same whatever the shape of the neighbourhood.
  HWY_INLINE Vector Correct(int index, Vector change, Vector spread, int lane) {
    Vector terms[kFilterTerms];
    terms[0] = change - Scale(Splat(32768 / kMeanTaps), Get(differences_, lane));
    for (int guide = 0; guide < kGuides; ++guide) {
      terms[1 + guide] = Get(walk_.guides[guide]->residual[index], lane);
    }
    if constexpr (kHasLongFilter) {
      const LaneValues* const odd = &step_.odd[0];
      Vector* const more = terms + kShortTerms;
      more[0] = change;
      more[1] = change - hn::ShiftRight<2>(Get(odd[0], lane) + Get(odd[1], lane));
      more[2] = Get(odd[kSize.value_taps - 1], lane);
      more[3] = Get(odd[kSize.value_taps], lane);
      if constexpr (kGuides > 0) {
        const LaneValues* const ring = &odd[kSize.OddInputs(0) + 1];
        more[4] = hn::ShiftRight<2>(Get(ring[0], lane) + Get(ring[1], lane) + Get(ring[2], lane) +
                                    Get(ring[3], lane));
      }
    }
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
  HWY_INLINE void LearnIn(int index, int lane) {
    const Vector letter = Get(step_.letter, lane), flipped = Get(step_.flipped, lane);
    const Vector folded =
        AsSigned(hn::ShiftRight<1>(AsUnsigned(letter))) ^ (Splat(0) - (letter & Splat(1)));
    const Vector below = ((folded ^ flipped) - flipped) * Get(scale_.one, lane);
    const Vector value = Get(step_.rounded, lane) - below;
    const Vector residual = hn::Max(value - Get(prediction_, lane), Splat(-32767));
    Put(value, plane_.value[index], lane);
    Put(residual, plane_.residual[index], lane);

    const Vector magnitude = hn::Abs(residual), sign = hn::BroadcastSignBit(residual);
    UpdateMean(magnitude, mean_magnitude_, lane);
    if constexpr (kSize.SeesSpreads()) {
      const Vector spread = Get(plane_.spread[index], lane);
      // An outlier says little about the weights.
      filter_.Learn(sign, hn::Min(magnitude, hn::SaturatedAdd(spread, spread)) | Splat(1), lane);
      UpdateMean(spread, mean_spread_, lane);
    } else {
      filter_.Learn(sign, lane);
    }
  }

  // Each step moves the mean a 16th of the way.
  static HWY_INLINE void UpdateMean(Vector sample, LaneValues& means, int lane) {
    const Vector mean = Get(means, lane);
    const Vector share = hn::ShiftRight<4 - kMeanBits>(hn::Min(sample, Splat(4095)));
    Put(mean - hn::ShiftRight<4>(mean) + share, means, lane);
  }

  const PlaneWalk walk_;
  Plane& plane_;
  const KernelTables::Network* const networks_ = walk_.tables.Networks(walk_.role);
  const SquareWalk& curve_ = TileWalk();
  bool has_short_tiles_ = false;
  LaneValues least_state_;  // Architecture::States() where a lane has no pixel, else 0
  const LaneScale scale_;
  std::conditional_t<kSize.filter == Filter::kSigned, SignedFilter<kFilterTerms>,
                     AdaptiveFilter<kFilterTerms>>
      filter_;
  LaneValues mean_magnitude_, mean_spread_, change_, spread_, differences_, prediction_;
};

template <int kModel>
std::unique_ptr<PlaneWalker> MakeForModel(const PlaneWalk& walk) {
  const int guides = GuidesOfRole(walk.role);
  if (guides == 0) return std::unique_ptr<PlaneWalker>(new Walker<kModel, 0>(walk));
  if (guides == 1) return std::unique_ptr<PlaneWalker>(new Walker<kModel, 1>(walk));
  return std::unique_ptr<PlaneWalker>(new Walker<kModel, 2>(walk));
}

std::unique_ptr<PlaneWalker> MakeWalker(const PlaneWalk& walk) {
  static_assert(kArchitectures.size() == 5);
  if (walk.tables.number() == 0) return MakeForModel<0>(walk);
  if (walk.tables.number() == 1) return MakeForModel<1>(walk);
  if constexpr (!kSmall) {
    if (walk.tables.number() == 2) return MakeForModel<2>(walk);
  }
  return MakeForModel<4>(walk);  // The tables of model 3 are made from those of model 1.
}

}  // namespace splaypix::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splaypix::core {

std::unique_ptr<PlaneWalker> MakePlaneWalker(const PlaneWalk& walk) {
  return SPLAYPIX_DISPATCH(MakeWalker)(walk);
}

}  // namespace splaypix::core
#endif
