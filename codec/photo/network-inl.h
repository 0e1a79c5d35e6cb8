// The hidden layers of the predictor, on all lanes of one step. See architecture.h.

#if defined(SPLAYPIX_NETWORK_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SPLAYPIX_NETWORK_INL_H_
#undef SPLAYPIX_NETWORK_INL_H_
#else
#define SPLAYPIX_NETWORK_INL_H_
#endif

#include "codec/photo/lane_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::HWY_NAMESPACE {

constexpr int kStrip = Architecture::kPairsAtOnce;
// Two vectors share each weight that is loaded.
constexpr int kVectorsAtOnce = kVectorLanes == kLanes ? 1 : 2;

struct StripSums {
  Vector sums[kStrip][kVectorsAtOnce];
};

template <int kInputs>
HWY_INLINE StripSums MultiplyStrip(const int32_t* weights, const Row* inputs, int lane) {
  StripSums strip;
  for (int output = 0; output < kStrip; ++output) {
    for (int v = 0; v < kVectorsAtOnce; ++v) {
      strip.sums[output][v] =
          Scale(SplatWeight(weights[output]), Get(inputs[0], lane + v * kVectorLanes));
    }
  }
  // Unrolled any further, the compiler reorders the sums and runs out of registers.
  HWY_UNROLL(1)
  for (int input = 1; input < kInputs; ++input) {
    for (int output = 0; output < kStrip; ++output) {
      const Vector weight = SplatWeight(weights[input * kStrip + output]);
      for (int v = 0; v < kVectorsAtOnce; ++v) {
        strip.sums[output][v] += Scale(weight, Get(inputs[input], lane + v * kVectorLanes));
      }
    }
  }
  return strip;
}

// Reads the signals from `odd` and `even` on, and writes those of its pairs right after them.
template <int kOdd, int kEven, int kPairs>
HWY_INLINE void RunLayer(const int32_t* odd_weights, const int32_t* even_weights, Row* odd,
                         Row* even) {
  for (int lane = 0; lane < kLanes; lane += kVectorsAtOnce * kVectorLanes) {
    HWY_UNROLL(1)
    for (int first = 0; first < kPairs; first += kStrip) {
      Row* const odd_out = odd + kOdd + first;
      Row* const even_out = even + kEven + first;
      const StripSums odd_strip = MultiplyStrip<kOdd>(odd_weights + first * kOdd, odd, lane);
      for (int pair = 0; pair < kStrip; ++pair) {
        for (int v = 0; v < kVectorsAtOnce; ++v) {
          Put(odd_strip.sums[pair][v], odd_out[pair], lane + v * kVectorLanes);
        }
      }
      const StripSums even_strip = MultiplyStrip<kEven>(even_weights + first * kEven, even, lane);
      for (int pair = 0; pair < kStrip; ++pair) {
        for (int v = 0; v < kVectorsAtOnce; ++v) {
          const int at = lane + v * kVectorLanes;
          const Vector a = Get(odd_out[pair], at), b = even_strip.sums[pair][v];
          const Vector plus = hn::Max(hn::SaturatedAdd(b, a), Splat(0));
          const Vector minus = hn::Max(hn::SaturatedSub(b, a), Splat(0));
          Put(plus - minus, odd_out[pair], at);
          Put(hn::SaturatedAdd(plus, minus), even_out[pair], at);
        }
      }
    }
  }
}

}  // namespace splaypix::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
