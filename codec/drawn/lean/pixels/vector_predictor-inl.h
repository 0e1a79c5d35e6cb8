// Predictor's results for colours of up to four bytes, with the eight taps of a plane in one
// vector. The scalar target uses Predictor itself, which a test holds this to.
//
// Specification: docs/spec/drawn-coder.md, "Prediction".

#if defined(SPLAYPIX_VECTOR_PREDICTOR_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SPLAYPIX_VECTOR_PREDICTOR_INL_H_
#undef SPLAYPIX_VECTOR_PREDICTOR_INL_H_
#else
#define SPLAYPIX_VECTOR_PREDICTOR_INL_H_
#endif

#include <hwy/highway.h>

#include "codec/drawn/lean/patches/tile_window.h"
#include "codec/drawn/prediction/predictor.h"

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::drawn::lean::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

class VectorPredictor {
 public:
  explicit VectorPredictor(const ColourSpace& space) : plain_(space, {DrawnPriors()}) {}

  void Begin(const Colour* pixel, const Stencil& stencil) {
    Predictor<Colour>::Neighbours neighbours;
    for (size_t k = 0; k < neighbours.size(); ++k) neighbours[k] = pixel[stencil.neighbours[k]];
    plain_.Begin(neighbours, stencil.shape);
  }
  template <Plane kPlane>
  Prediction Predict() {
    return plain_.Predict(kPlane);
  }
  template <Plane kPlane>
  void Observe(int sample) {
    plain_.Observe(kPlane, sample);
  }
  template <Plane kPlane>
  void Learn() {
    plain_.Learn(kPlane);
  }

 private:
  Predictor<Colour> plain_;
};

#else

namespace hn = hwy::HWY_NAMESPACE;

class VectorPredictor {
  using Tag = hn::Full128<int16_t>;
  using WideTag = hn::Full128<int32_t>;
  using ByteTag = hn::Full128<uint8_t>;
  using Taps = hn::Vec<Tag>;
  using Sums = hn::Vec<WideTag>;

 public:
  explicit VectorPredictor(const ColourSpace& space) : space_(space), weights_({DrawnPriors()}) {
    for (int plane = 0; plane < kPlanes; ++plane) {
      for (int tap = 0; tap < 8; ++tap) {
        const int low = tap % 4 * 4 + space.shift(plane) / 8;
        pickers_[plane][2 * tap] = static_cast<uint8_t>(low);
        pickers_[plane][2 * tap + 1] = static_cast<uint8_t>(space.mask() > 255 ? low + 1 : 0x80);
      }
    }
  }

  HWY_INLINE void Begin(const Colour* pixel, const Stencil& stencil) {
    const int16_t* const steps = stencil.neighbours.data();
    hn::Store(Four(pixel, steps), WideTag(), neighbours_);
    hn::Store(Four(pixel, steps + 4), WideTag(), neighbours_ + 4);
    shape_ = stencil.shape;
  }

  template <Plane kPlane>
  HWY_INLINE Prediction Predict() {
    if (kPlane == kGreen && space_.has_alpha()) HideTransparent();
    const Taps samples = SamplesOf(kPlane);
    const int nearest = static_cast<uint16_t>(hn::GetLane(samples));
    if (kPlane == kAlpha && hn::AllTrue(Tag(), samples == FirstInAll(samples))) {
      Lead& flat = leads_[kAlpha];
      hn::Store(hn::Zero(Tag()), Tag(), flat.steps);
      flat.roughness = flat.along = 0;
      flat.guess = Clamp(nearest * kFine);
      return {flat.guess, 0};
    }
    const Taps steps = Limit(samples - FirstInAll(samples), largest_step_);
    if constexpr (kPlane > kGreen) {
      const Lead& green = leads_[kGreen];
      const Taps lead = hn::Load(Tag(), green.steps);
      const auto [sum, across] =
          TwoSums(Products(Weights(green.set), steps), Products(lead, steps));
      return Follow(green, steps, Clamp(nearest * kFine + (sum >> 10)), across, kSlopeOne);
    } else {
      Lead& own = leads_[kPlane];
      hn::Store(steps, Tag(), own.steps);
      const auto [sizes, along] = TwoSums(Sizes(steps), Products(steps, steps));
      own.roughness = (sizes + 3) >> 2;
      own.along = along;
      own.set = PredictorContext::Of(shape_, (own.roughness > 6) + (own.roughness > 40), kPlane);
      const Taps alpha = hn::Load(Tag(), leads_[kAlpha].steps);
      const auto [sum, across] = TwoSums(Products(Weights(own.set), steps), Products(alpha, steps));
      own.guess = Clamp(nearest * kFine + (sum >> 10));
      // Where alpha is flat the slope is 0, and following it changes nothing.
      if (kPlane == kAlpha || leads_[kAlpha].along == 0) return {own.guess, own.roughness};
      return Follow(leads_[kAlpha], steps, own.guess, across, 0);
    }
  }

  template <Plane kPlane>
  HWY_INLINE void Observe(int sample) {
    leads_[kPlane].error = sample * kFine - leads_[kPlane].guess;
  }

  template <Plane kPlane>
  HWY_INLINE void Learn() {
    const Lead& own = leads_[kPlane];
    if (kPlane == kAlpha && own.along == 0) return;
    const Taps rate = Splat(LearningRate(own.error, own.roughness));
    const Taps change = Limit(hn::Load(Tag(), own.steps) * rate, largest_change_);
    hn::StoreU(Limit(Weights(own.set) + change, largest_weight_), Tag(), weights_.Row(own.set));
  }

 private:
  // What is kept of alpha and green, which other planes follow.
  struct Lead {
    alignas(16) int16_t steps[8] = {};
    int roughness = 0, along = 0, set = 0, guess = 0, error = 0;
  };

  // The bounds either side of 0. As members they are read, where gcc would make them anew each
  // time.
  struct Bounds {
    explicit Bounds(int16_t largest) {
      std::fill_n(low, 8, -largest);
      std::fill_n(high, 8, largest);
    }
    alignas(16) int16_t low[8], high[8];
  };

  static HWY_INLINE Taps Limit(Taps taps, const Bounds& bounds) {
    return hn::Clamp(taps, hn::Load(Tag(), bounds.low), hn::Load(Tag(), bounds.high));
  }

  static HWY_INLINE Taps Splat(int value) { return hn::Set(Tag(), static_cast<int16_t>(value)); }

  static HWY_INLINE Sums Four(const Colour* pixel, const int16_t* steps) {
    const auto one = [&](int k) HWY_ATTR {
      return hn::Set(WideTag(), static_cast<int32_t>(pixel[steps[k]]));
    };
    return hn::ConcatLowerLower(WideTag(), hn::InterleaveLower(one(2), one(3)),
                                hn::InterleaveLower(one(0), one(1)));
  }

  static HWY_INLINE Taps FirstInAll(Taps taps) { return hn::TableLookupBytes(taps, Splat(0x0100)); }

  static HWY_INLINE Sums Products(Taps a, Taps b) {
    Sums high = hn::Zero(WideTag());
    const Sums low = hn::ReorderWidenMulAccumulate(WideTag(), a, b, hn::Zero(WideTag()), high);
    return low + high;
  }

  static HWY_INLINE Sums Sizes(Taps steps) {
    alignas(16) static constexpr int16_t kShares[] = {0, 4, 4, 3, 2, 1, 1, 1};
    return Products(hn::Abs(steps), hn::Load(Tag(), kShares));
  }

  static HWY_INLINE std::pair<int, int> TwoSums(Sums a, Sums b) {
    Sums both = hn::InterleaveLower(a, b) + hn::InterleaveUpper(WideTag(), a, b);
    both += hn::Shuffle1032(both);
    const uint64_t pair = hn::GetLane(hn::BitCast(hn::Full128<uint64_t>(), both));
    return {static_cast<int32_t>(pair), static_cast<int32_t>(pair >> 32)};
  }

  HWY_INLINE Taps Weights(int set) { return hn::LoadU(Tag(), weights_.Row(set)); }
  HWY_INLINE int Clamp(int value) const { return std::min(std::max(value, 0), largest_); }

  HWY_INLINE Taps SamplesOf(int plane) const {
    const auto picker = hn::Load(ByteTag(), pickers_[plane]);
    const auto pick = [&](const int32_t* colours) HWY_ATTR {
      const auto bytes = hn::BitCast(ByteTag(), hn::Load(WideTag(), colours));
      return hn::BitCast(Tag(), hn::TableLookupBytesOr0(bytes, picker));
    };
    return hn::ConcatLowerLower(Tag(), pick(neighbours_ + 4), pick(neighbours_));
  }

  HWY_INLINE Prediction Follow(const Lead& lead, Taps steps, int guess, int across,
                               int usual) const {
    const int slope = Slope(across, lead.along, usual);
    const Taps explained = Splat(slope) * hn::Load(Tag(), lead.steps) + Splat(kSlopeOne / 2);
    const Sums sizes = Sizes(steps - hn::ShiftRight<kSlopeBits>(explained));
    return {Clamp(guess + (slope * lead.error >> kSlopeBits)),
            (hn::GetLane(hn::SumOfLanes(WideTag(), sizes)) + 3) >> 2};
  }

  HWY_INLINE void HideTransparent() {
    const Lead& alpha = leads_[kAlpha];
    if (alpha.roughness == 0 || alpha.guess + alpha.error == 0) return;
    uint8_t hidden[8] = {};
    hn::StoreMaskBits(Tag(), hn::Eq(SamplesOf(kAlpha), Splat(0)), hidden);
    if (hidden[0] == 0 || hidden[0] == 255) return;
    const Sums stand_in = hn::Set(WideTag(), neighbours_[std::countr_one(hidden[0])]);
    const Sums mask = hn::Set(
        WideTag(), static_cast<int32_t>(Colour{0U + space_.mask()} << space_.shift(kAlpha)));
    for (int32_t* const four : {neighbours_ + 0, neighbours_ + 4}) {
      const Sums colours = hn::Load(WideTag(), four);
      const auto transparent = hn::Eq(colours & mask, hn::Zero(WideTag()));
      hn::Store(hn::IfThenElse(transparent, stand_in, colours), WideTag(), four);
    }
  }

  ColourSpace space_;
  int largest_ = kFine * space_.maxval();
  drawn::Weights<Table::kPredictor, int16_t, 14> weights_;
  alignas(16) uint8_t pickers_[kPlanes][16] = {};  // from four colours to a plane's samples
  alignas(16) int32_t neighbours_[8] = {};
  Bounds largest_step_{kLargestStep}, largest_change_{512}, largest_weight_{32000};
  int shape_ = 0;
  std::array<Lead, 2> leads_{};
};

#endif

}  // namespace splaypix::core::drawn::lean::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
