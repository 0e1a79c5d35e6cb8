// Floating-point arithmetic that gives the same bits on every Highway target, and so the same file.
//
// Each operation is a plain IEEE one, never fused or approximate, and a sum over a row is made as
// eight sums, whatever the width of the vectors, which are then added in a fixed order.

#if defined(SPLAYPIX_FLOAT_MATH_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SPLAYPIX_FLOAT_MATH_INL_H_
#undef SPLAYPIX_FLOAT_MATH_INL_H_
#else
#define SPLAYPIX_FLOAT_MATH_INL_H_
#endif

#include <hwy/highway.h>

#include "codec/photo/tuning/matrix.h"

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::HWY_NAMESPACE::floats {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<float, kFloatLanes>;
using Vector = hn::Vec<Tag>;
constexpr int kWidth = static_cast<int>(hn::MaxLanes(Tag()));

HWY_INLINE Vector Splat(float value) { return hn::Set(Tag(), value); }
HWY_INLINE Vector Get(const float* from) { return hn::LoadU(Tag(), from); }
HWY_INLINE void Put(Vector value, float* to) { hn::StoreU(value, Tag(), to); }

HWY_INLINE float SumOfEight(const float* x) {
  return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
}

// Sets totals[k] to the sum of the eight numbers from partial[8k] on, for eight k.
HWY_INLINE void SumEachEight(const float* partial, float* totals) {
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_AVX3
  // Row k shares a vector with row k + 4, so the totals come out in order.
  const auto halves = [&](int row) HWY_ATTR {
    const Vector low = Get(partial + 8 * row), high = Get(partial + 8 * row + 32);
    return hn::ConcatLowerLower(Tag(), high, low) + hn::ConcatUpperUpper(Tag(), high, low);
  };
  const auto fold = [](Vector a, Vector b) HWY_ATTR {
    return hn::InterleaveLower(Tag(), a, b) + hn::InterleaveUpper(Tag(), a, b);
  };
  Put(fold(fold(halves(0), halves(2)), fold(halves(1), halves(3))), totals);
#else
  for (int row = 0; row < 8; ++row) totals[row] = SumOfEight(partial + 8 * row);
#endif
}

// e^x to within 0.02%, for x from -80 to 80.
HWY_INLINE Vector Exp(Vector x) {
  const hn::RebindToSigned<Tag> whole_tag;
  const Vector biased = x * Splat(1.442695F) + Splat(127);
  const auto octave = hn::ConvertTo(whole_tag, biased);
  const Vector rest = biased - hn::ConvertTo(Tag(), octave);
  const Vector power =
      ((Splat(0.0782F) * rest + Splat(0.2262F)) * rest + Splat(0.6956F)) * rest + Splat(1);
  return power * hn::BitCast(Tag(), hn::ShiftLeft<23>(octave));
}

}  // namespace splaypix::core::HWY_NAMESPACE::floats
HWY_AFTER_NAMESPACE();

#endif
