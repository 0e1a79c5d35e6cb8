#include "codec/photo/entropy/colour_memory.h"

#include "codec/base/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/photo/entropy/colour_memory.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<uint32_t, kCandidates>;
using SignedTag = hn::RebindToSigned<Tag>;
using Vector = hn::Vec<Tag>;
constexpr int kWidth = static_cast<int>(hn::MaxLanes(Tag()));

constexpr uint32_t kOne = 256, kHuePseudocount = 4 * kOne, kMostRatio = 8 * kOne - 1;
// Both halves of a tally are halved when either reaches 64.
constexpr uint32_t kFullBits = 64 * kOne * 0x10001;

HWY_INLINE Vector Splat(uint32_t value) { return hn::Set(Tag(), value); }

// (seen + pseudocount) / (expected + pseudocount), in 256ths and rounded down. Dividing floats
// gives exactly that, because the dividend is below 2^24.
HWY_INLINE Vector Ratio(const Tally* tallies, uint32_t pseudocount) {
  const auto to_float = [](Vector value) HWY_ATTR {
    return hn::ConvertTo(hn::RebindToFloat<Tag>(), hn::BitCast(SignedTag(), value));
  };
  const Vector both = hn::LoadU(Tag(), tallies) + Splat(pseudocount * 0x10001);
  const auto ratio =
      to_float(hn::ShiftLeft<8>(both & Splat(0xFFFF))) / to_float(hn::ShiftRight<16>(both));
  return hn::Min(hn::BitCast(Tag(), hn::ConvertTo(SignedTag(), ratio)), Splat(kMostRatio));
}

// Stores running sums that start anew at every fourth place.
HWY_INLINE void StoreSums(Vector weights, int place, uint32_t* sums) {
#if HWY_TARGET == HWY_SCALAR
  sums[place] = weights.raw + (place % 4 == 0 ? 0 : sums[place - 1]);
#else
  weights += hn::ShiftLeftLanes<1>(Tag(), weights);
  hn::StoreU(weights + hn::ShiftLeftLanes<2>(Tag(), weights), Tag(), sums + place);
#endif
}

// Each of the two scalings leaves two more bits of fraction than it found.
HWY_INLINE void ScaleOne(Candidates& sample, uint32_t pseudocount, uint32_t maxval) {
  Vector all_by_hue = Splat(0);
  HWY_UNROLL(4)
  for (int place = 0; place < kCandidates; place += kWidth) {
    const Vector values = hn::Iota(Tag(), place) + Splat(sample.first_value);
    const auto possible = hn::Eq(hn::Min(values, Splat(maxval)), values);
    const Vector counts = hn::IfThenElseZero(possible, hn::Load(Tag(), &sample.counts[place]));
    const Vector by_hue =
        sample.hues == nullptr
            ? hn::ShiftLeft<2>(counts)
            : hn::ShiftRight<6>(counts * Ratio(sample.hues + place, kHuePseudocount));
    const Vector by_colour = hn::ShiftRight<6>(by_hue * Ratio(sample.colours + place, pseudocount));
    StoreSums(by_colour + hn::Min(counts, Splat(1)), place, sample.sums.data());
    hn::Store(counts, Tag(), &sample.counts[place]);
    hn::Store(by_hue, Tag(), &sample.by_hue[place]);
    all_by_hue += by_hue;
  }
  sample.all_by_hue = hn::GetLane(hn::SumOfLanes(Tag(), all_by_hue)) + 4 * sample.rest_count;
}

// Adds each candidate's share of `all` to what was expected of it, and one to the value that came.
HWY_INLINE void Update(const uint32_t* shares, uint32_t all, int came, Tally* tallies) {
  const Vector factor = Splat((1U << 30) / all);
  HWY_UNROLL(4)
  for (int place = 0; place < kCandidates; place += kWidth) {
    const Vector share = hn::Load(Tag(), shares + place);
    const Vector expected = hn::ShiftRight<22>(share * factor + Splat(1 << 21));
    const Vector seen =
        hn::IfThenElseZero(hn::Eq(hn::Iota(Tag(), place), Splat(came)), Splat(kOne));
    const Vector tally = hn::LoadU(Tag(), tallies + place) + (hn::ShiftLeft<16>(expected) | seen);
    const Vector halved = hn::ShiftRight<1>(tally) & Splat(0x7FFF7FFF);
    hn::StoreU(hn::IfThenElse(hn::Eq(tally & Splat(kFullBits), Splat(0)), tally, halved), Tag(),
               tallies + place);
  }
}

}  // namespace

void ScaleAll(std::span<Candidates> samples, uint32_t pseudocount, uint32_t maxval) {
  for (Candidates& sample : samples) ScaleOne(sample, pseudocount, maxval);
  for (Candidates& sample : samples) {
    sample.sums[Candidates::kRest] = 16 * sample.rest_count;
    uint32_t start = sample.quarter_starts[0] = 0;
    for (int quarter = 1; quarter <= 4; ++quarter) {
      sample.quarter_starts[quarter] = start += sample.sums[4 * quarter - 1];
    }
  }
}

void LearnAll(std::span<const Candidates> samples) {
  for (const Candidates& sample : samples) {
    Update(sample.by_hue.data(), sample.all_by_hue, sample.came, sample.colours);
    if (sample.hues == nullptr) continue;
    Update(sample.counts.data(), sample.all_counts, sample.came, sample.hues);
  }
}

}  // namespace splaypix::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splaypix::core {

void ScaleCounts(std::span<Candidates> samples, uint32_t pseudocount, uint32_t maxval) {
  SPLAYPIX_DISPATCH(ScaleAll)(samples, pseudocount, maxval);
}

void Learn(std::span<const Candidates> samples) { SPLAYPIX_DISPATCH(LearnAll)(samples); }

}  // namespace splaypix::core
#endif
