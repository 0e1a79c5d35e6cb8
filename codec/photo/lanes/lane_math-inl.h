// Arithmetic on 16-bit lanes that gives the same bits on every Highway target.
//
// Specification: docs/spec/photo-coder.md, "Planes".

#if defined(SPLAYPIX_LANE_MATH_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SPLAYPIX_LANE_MATH_INL_H_
#undef SPLAYPIX_LANE_MATH_INL_H_
#else
#define SPLAYPIX_LANE_MATH_INL_H_
#endif

#include <hwy/highway.h>

#include <bit>

#include "codec/photo/lanes/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<int16_t, kLanes>;
using UnsignedTag = hn::RebindToUnsigned<Tag>;
using Vector = hn::Vec<Tag>;
constexpr int kVectorLanes = static_cast<int>(hn::MaxLanes(Tag()));

HWY_INLINE Vector Splat(int value) { return hn::Set(Tag(), static_cast<int16_t>(value)); }
HWY_INLINE Vector Get(const LaneValues& row, int lane) { return hn::Load(Tag(), row.lanes + lane); }
HWY_INLINE void Put(Vector value, LaneValues& row, int lane) {
  hn::Store(value, Tag(), row.lanes + lane);
}
HWY_INLINE auto AsUnsigned(Vector value) { return hn::BitCast(UnsignedTag(), value); }
HWY_INLINE Vector AsSigned(hn::Vec<UnsignedTag> value) { return hn::BitCast(Tag(), value); }

// (a × b + 2^14) >> 15. Targets disagree where both are -32768, so `a` never is.
HWY_INLINE Vector Scale(Vector a, Vector b) { return hn::MulFixedPoint15(a, b); }

// sum += Scale(a, b). Left to itself, gcc puts off the additions of a long sum and keeps the
// products on the stack.
HWY_INLINE void AddScaled(Vector a, Vector b, Vector& sum) {
  sum += Scale(a, b);
#if HWY_COMPILER_GCC_ACTUAL && HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4
  asm("" : "+v"(sum.raw));
#endif
}

constexpr int kLogBits = 7;
constexpr int kLogOctave = 1 << kLogBits;

#if HWY_TARGET == HWY_SCALAR

HWY_INLINE Vector SplatWeight(const int32_t& twice) { return Splat(twice); }

// A piecewise linear log2 of 1 to 32767, in 128ths: the place of the leading one, and the seven
// bits after it.
HWY_INLINE Vector Log(Vector value) {
  const auto bits = static_cast<uint32_t>(value.raw);
  const int octave = 31 - std::countl_zero(bits);
  return Splat((octave - 1) * kLogOctave + static_cast<int>(bits << kLogBits >> octave));
}

// The inverse of Log(), rounded down, for 0 to 15 × 128 - 1.
HWY_INLINE Vector Exp(Vector log) {
  return Splat((kLogOctave + log.raw % kLogOctave) << (log.raw / kLogOctave) >> kLogBits);
}

#else

using WideTag = hn::Repartition<int32_t, Tag>;
using FloatTag = hn::Repartition<float, Tag>;

HWY_INLINE Vector SplatWeight(const int32_t& twice) {
  return hn::BitCast(Tag(), hn::Set(WideTag(), twice));
}

// The same two functions. The top half of a float is just such a logarithm, and the conversion is
// exact, so it serves as the count of leading zeros that most targets lack.
constexpr int kFloatBias = 127 * kLogOctave;

HWY_INLINE Vector Log(Vector value) {
  const auto pairs = hn::BitCast(WideTag(), value);
  const auto even = hn::ConvertTo(FloatTag(), pairs & hn::Set(WideTag(), 0xFFFF));
  const auto odd = hn::ConvertTo(FloatTag(), hn::ShiftRight<16>(pairs));
  const auto even_top = hn::ShiftRight<16>(hn::BitCast(WideTag(), even));
  const auto odd_top = hn::AndNot(hn::Set(WideTag(), 0xFFFF), hn::BitCast(WideTag(), odd));
  return hn::BitCast(Tag(), even_top | odd_top) - Splat(kFloatBias);
}

// Multiplies the fraction by a power of two, whose two bytes come from a table.
HWY_INLINE Vector Exp(Vector log) {
  alignas(16) static constexpr uint8_t kBits[16] = {1, 2, 4, 8, 16, 32, 64, 128};
  using ByteTag = hn::Repartition<uint8_t, Tag>;
  const Vector octave = hn::ShiftRight<kLogBits>(log + Splat(kLogOctave));
  const Vector places = (octave | hn::ShiftLeft<8>(octave)) ^ Splat(0x0800);
  const auto power =
      hn::TableLookupBytes(hn::LoadDup128(ByteTag(), kBits), hn::BitCast(ByteTag(), places));
  const Vector fraction = hn::ShiftLeft<8>(log) | Splat(0x8000);
  return AsSigned(hn::MulHigh(AsUnsigned(fraction), hn::BitCast(UnsignedTag(), power)));
}

#endif

}  // namespace splaypix::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
