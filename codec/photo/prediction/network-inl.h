// The hidden layers of the predictor, on all lanes of one step. See architecture.h.
//
// Specification: docs/spec/photo-coder.md, "One step", items 1 and 2.

#if defined(SPLAYPIX_NETWORK_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SPLAYPIX_NETWORK_INL_H_
#undef SPLAYPIX_NETWORK_INL_H_
#else
#define SPLAYPIX_NETWORK_INL_H_
#endif

#include <algorithm>

#include "codec/base/left_out.h"
#include "codec/photo/lanes/lane_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::HWY_NAMESPACE {

constexpr int kStrip = Architecture::kPairsAtOnce;

// Two vectors side by side, so that they share each weight and address. Where one vector holds all
// lanes, and in the small decoder's fallback, the second is never stored and the compiler drops it.
struct Wide {
  static constexpr int kLanes =
      kSmall && kVectorLanes == 1 ? 1 : std::min(2 * kVectorLanes, core::kLanes);

  // An implicit constructor would not be compiled for the target's instruction set.
  HWY_INLINE Wide() : low(Splat(0)), high(Splat(0)) {}
  HWY_INLINE Wide(Vector low_lanes, Vector high_lanes) : low(low_lanes), high(high_lanes) {}

  static HWY_INLINE Wide Get(const LaneValues& row, int lane) {
    return {HWY_NAMESPACE::Get(row, lane), HWY_NAMESPACE::Get(row, lane + kLanes - kVectorLanes)};
  }
  HWY_INLINE void Put(LaneValues& row, int lane) const {
    HWY_NAMESPACE::Put(low, row, lane);
    if constexpr (kLanes > kVectorLanes) HWY_NAMESPACE::Put(high, row, lane + kVectorLanes);
  }
  HWY_INLINE Wide operator+(Wide other) const { return {low + other.low, high + other.high}; }
  HWY_INLINE Wide operator-(Wide other) const { return {low - other.low, high - other.high}; }
  HWY_INLINE Wide Abs() const { return {hn::Abs(low), hn::Abs(high)}; }
  template <int kBits>
  HWY_INLINE Wide ShiftRight() const {
    return {hn::ShiftRight<kBits>(low), hn::ShiftRight<kBits>(high)};
  }
  HWY_INLINE void AddScaled(const int32_t& weight, Wide signal) {
    const Vector factor = SplatWeight(weight);
    HWY_NAMESPACE::AddScaled(factor, signal.low, low);
    HWY_NAMESPACE::AddScaled(factor, signal.high, high);
  }

  Vector low, high;
};

// Turns a pair's two sums into its two signals.
HWY_INLINE void Rectify(Vector& odd, Vector& even) {
  const Vector plus = hn::Max(hn::SaturatedAdd(even, odd), Splat(0));
  const Vector minus = hn::Max(hn::SaturatedSub(even, odd), Splat(0));
  odd = plus - minus;
  even = hn::SaturatedAdd(plus, minus);
}

// The inputs of one parity as they are collected, and their direct share of an output.
template <bool kKeeps>
struct Signals {
  HWY_INLINE void Add(int place, Wide signal) {
    if constexpr (kKeeps) signal.Put(rows[place], lane);
    sum.AddScaled(weights[place], signal);
  }
  LaneValues* rows;
  const int32_t* weights;
  int lane;
  Wide sum;
};

// The two sums so far, and their weights for the next pair.
struct Outputs {
  Wide change, spread;
  const int32_t *change_weights, *spread_weights;
};

struct StripSums {
  static_assert(kStrip == 4);

  template <int kCount>
  HWY_INLINE void Add(const int32_t* weights, const LaneValues* inputs, int lane) {
    if constexpr (kCount > 0) {
      const Wide signal = Wide::Get(inputs[0], lane);
      first.AddScaled(weights[0], signal);
      second.AddScaled(weights[1], signal);
      third.AddScaled(weights[2], signal);
      fourth.AddScaled(weights[3], signal);
      Add<kCount - 1>(weights + kStrip, inputs + 1, lane);
    }
  }

  Wide first, second, third, fourth;
};

template <int kInputs>
HWY_INLINE void MultiplyStrip(const int32_t* weights, const LaneValues* inputs, int lane,
                              Wide (&sums)[kStrip]) {
  // gcc copies all eight sums at the end of each pass, so the passes are long.
  constexpr int kPass = kVectorLanes > 1 && HWY_COMPILER_GCC_ACTUAL != 0 ? 6 : 1;
  StripSums strip{Wide(), Wide(), Wide(), Wide()};
  strip.Add<kInputs % kPass>(weights, inputs, lane);
  HWY_UNROLL(1)
  for (int input = kInputs % kPass; input < kInputs; input += kPass) {
    strip.Add<kPass>(weights + input * kStrip, inputs + input, lane);
  }
  sums[0] = strip.first, sums[1] = strip.second, sums[2] = strip.third, sums[3] = strip.fourth;
}

// Reads the signals from `odd` and `even` on, and adds its pairs to the outputs. If `kFeedsOn`, it
// also writes their signals right after its inputs, for the next layer.
template <int kOdd, int kEven, int kPairs, bool kFeedsOn>
HWY_INLINE void RunLayer(const int32_t* odd_weights, const int32_t* even_weights, LaneValues* odd,
                         LaneValues* even, int lane, Outputs& outputs) {
  HWY_UNROLL(1)
  for (int first = 0; first < kPairs; first += kStrip) {
    LaneValues* const odd_out = odd + kOdd + first;
    Wide sums[kStrip];
    MultiplyStrip<kOdd>(odd_weights + first * kOdd, odd, lane, sums);
    HWY_UNROLL(4)
    for (int pair = 0; pair < kStrip; ++pair) sums[pair].Put(odd_out[pair], lane);
    MultiplyStrip<kEven>(even_weights + first * kEven, even, lane, sums);
    HWY_UNROLL(4)
    for (int pair = 0; pair < kStrip; ++pair) {
      Wide odd_signal = Wide::Get(odd_out[pair], lane), even_signal = sums[pair];
      Rectify(odd_signal.low, even_signal.low);
      Rectify(odd_signal.high, even_signal.high);
      outputs.change.AddScaled(*outputs.change_weights++, odd_signal);
      outputs.spread.AddScaled(*outputs.spread_weights++, even_signal);
      if constexpr (kFeedsOn) {
        odd_signal.Put(odd_out[pair], lane);
        even_signal.Put(even[kEven + first + pair], lane);
      }
    }
  }
}

}  // namespace splaypix::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
