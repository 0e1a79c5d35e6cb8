// The predictor's second stage: one normalised least-mean-squares filter per lane. It learns along
// the curve, and so from a compact patch, what the trained network gets wrong in this very image.
//
// Specification: docs/spec/photo-coder.md, "One step", items 3 and 7.

#if defined(SPLAYPIX_ADAPTIVE_FILTER_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SPLAYPIX_ADAPTIVE_FILTER_INL_H_
#undef SPLAYPIX_ADAPTIVE_FILTER_INL_H_
#else
#define SPLAYPIX_ADAPTIVE_FILTER_INL_H_
#endif

#include <algorithm>

#include "codec/photo/lanes/lane_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::HWY_NAMESPACE {

template <int kTerms>
class AdaptiveFilter {
 public:
  // The rate is the built-in one times 2^octaves.
  explicit AdaptiveFilter(int octaves) {
    std::fill_n(log_rate_.lanes, kLanes, static_cast<int16_t>(kLogRate + octaves * kLogOctave));
  }

  // The correction for this step. The spread keeps the filter calm where the terms are mere noise.
  HWY_INLINE Vector Predict(const Vector (&terms)[kTerms], Vector spread, int lane) {
    Vector correction = Splat(0), norm = hn::ShiftLeft<2>(hn::Min(spread, Splat(16383)));
    HWY_UNROLL(16)
    for (int term = 0; term < kTerms; ++term) {
      Put(terms[term], terms_[term], lane);
      correction += Scale(Get(weights_[term], lane), terms[term]);
      norm = AsSigned(hn::SaturatedAdd(AsUnsigned(norm), AsUnsigned(hn::Abs(terms[term]))));
    }
    Put(Log(AsSigned(hn::ShiftRight<1>(AsUnsigned(norm))) | Splat(1)), log_norm_, lane);
    return correction;
  }

  // Moves each weight by rate × error × term / norm². `magnitude` is 1 to 32767.
  HWY_INLINE void Learn(Vector sign, Vector magnitude, int lane) {
    const Vector log_norm = Get(log_norm_, lane);
    const Vector log_gain = Log(magnitude) + Get(log_rate_, 0) - log_norm - log_norm;
    const Vector size = Exp(hn::Clamp(log_gain, Splat(0), Splat(15 * kLogOctave - 1)));
    const Vector gain = (size ^ sign) - sign;
    HWY_UNROLL(16)
    for (int term = 0; term < kTerms; ++term) {
      const Vector weight =
          hn::SaturatedAdd(Get(weights_[term], lane), Scale(gain, Get(terms_[term], lane)));
      Put(hn::Max(weight, Splat(-32767)), weights_[term], lane);
    }
  }

 private:
  // A rate of 2^-3.5, which did best on the training images; 2^30 makes up for two scalings.
  static constexpr int kLogRate = 26 * kLogOctave + kLogOctave / 2;

  LaneValues weights_[kTerms] = {}, terms_[kTerms], log_norm_, log_rate_;
};

// The same without logarithms: each weight moves by its term, clipped, in the direction of the
// error's sign. On 8-bit photographs it does as well.
template <int kTerms>
class SignedFilter {
 public:
  explicit SignedFilter(int /*octaves*/) {}

  HWY_INLINE Vector Predict(const Vector (&terms)[kTerms], Vector /*spread*/, int lane) {
    Vector correction = Splat(0);
    HWY_UNROLL(4)
    for (int term = 0; term < kTerms; ++term) {
      correction += Scale(Get(weights_[term], lane), terms[term]);
      const Vector clipped = hn::Clamp(terms[term], Splat(-kClip), Splat(kClip));
      Put(clipped + clipped, moves_[term], lane);
    }
    return correction;
  }

  HWY_INLINE void Learn(Vector sign, int lane) {
    HWY_UNROLL(4)
    for (int term = 0; term < kTerms; ++term) {
      const Vector move = (Get(moves_[term], lane) ^ sign) - sign;
      const Vector weight = hn::SaturatedAdd(Get(weights_[term], lane), move);
      Put(hn::Max(weight, Splat(-32767)), weights_[term], lane);
    }
  }

 private:
  static constexpr int kClip = 128;  // two 8-bit samples; half or twice that does about as well

  LaneValues weights_[kTerms] = {}, moves_[kTerms];
};

}  // namespace splaypix::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
