// The lean stream's model of single pixels: a letter that picks where the colour comes from, and
// then the letters that this way needs.
//
// Most pixels equal a neighbour or the hint, and take one letter and no branch. The others are
// a colour of the cache, a *shade* (a residual for green, and the rest from the last colour with
// that green), or a residual for every plane.
//
// Specification: docs/spec/lean-coder.md, "Single pixels".

#if defined(SPLAYPIX_COLOUR_MODEL_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SPLAYPIX_COLOUR_MODEL_INL_H_
#undef SPLAYPIX_COLOUR_MODEL_INL_H_
#else
#define SPLAYPIX_COLOUR_MODEL_INL_H_
#endif

#include <hwy/highway.h>

#include <climits>

#include "codec/drawn/lean/letters/letter_recorder.h"
#include "codec/drawn/lean/pixels/colour_cache.h"
#include "codec/drawn/lean/pixels/colours_at_hand.h"
#include "codec/drawn/lean/pixels/pixel_model.h"
#include "codec/drawn/lean/pixels/vector_predictor-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::drawn::lean::HWY_NAMESPACE {

template <typename Letters>
class ColourModel final : public PixelModel {
 public:
  ColourModel(Letters& letters, const ColourSpace& space, bool thorough = false)
      : letters_(letters), thorough_(thorough), space_(space), details_(space), predictor_(space) {}

  void Code(const Cell& cell) override {
    if (cell.op == Op::kSplit) return CodeCell<Op::kSplit>(cell);
    if (cell.op == Op::kHinted) return CodeCell<Op::kHinted>(cell);
    CodeCell<Op::kNewRun>(cell);
  }

 private:
  // The letters after the four colours at hand.
  enum Pick : uint8_t { kRecent = 4, kShade, kResiduals };

  // A pixel that is not at hand.
  struct Escape {
    const Colour* pixel;
    const Stencil* stencil;

    Colour Neighbour(int k) const { return pixel[stencil->neighbours[k]]; }
  };

  template <Op kOp>
  HWY_INLINE void CodeCell(const Cell& cell) {
    Colour* const corner = cell.corner;
    const Colour* const hints = cell.hints;
    Letters& letters = letters_;
    uint32_t last = last_, misses = 0;
    const Stencil* const end = cell.plan.stencils.data() + cell.count();
    for (const Stencil* stencil = cell.plan.stencils.data(); stencil != end; ++stencil) {
      Colour* const pixel = corner + stencil->offset;
      const int16_t* const near = stencil->neighbours.data();
      // The neighbours that are at hand after the first colour.
      const int16_t* const others = kOp == Op::kHinted ? near : near + 1;
      const ColoursAtHand at_hand{kOp == Op::kHinted ? hints[stencil->offset] : pixel[near[0]],
                                  pixel[others[0]], pixel[others[1]], pixel[others[2]]};
      // The part of the context that need not wait for the last pixel's colour comes first.
      uint64_t context = 0;
      if constexpr (kOp == Op::kHinted) {
        context = PlainPick::kCount + HintedPick::Of(misses % 8, stencil->shape_class, 0, 0);
        ComputeNow(context);
        context += details_.Of(at_hand) / (kPatterns + 1) * kPatterns;
      } else if constexpr (kOp == Op::kNewRun) {
        context =
            PlainPick::kCount + HintedPick::kCount + NewRunPick::Of(at_hand[0] == cell.run, 0);
      } else {
        context = PlainPick::Of(last, stencil->step % 4 == 0, stencil->shape_class, 0, 0);
        ComputeNow(context);
        context += details_.Of(at_hand);
      }
      context += EqualityPattern(at_hand[0], at_hand[1], at_hand[2], at_hand[3]);

      size_t pick = 0;
      if constexpr (Letters::kEncodes) {
        pick = PlaceAmong(at_hand, *pixel);
        if (pick == kRecent) pick = ChooseEscape(static_cast<int>(context), {pixel, stencil});
      }
      pick = letters.template Code<Alphabet::kPick>(context, pick);
      last &= ~1U;
      misses = 2 * misses + (pick != 0);
      if (pick >= kRecent) {
        const Colour colour = CodeEscape(letters, static_cast<int>(pick), {pixel, stencil});
        if constexpr (!Letters::kEncodes) *pixel = colour;
        last = 1 + 2 * (std::min<uint32_t>(pick, kResiduals) - kRecent);
      } else if constexpr (!Letters::kEncodes) {
        *pixel = Select(at_hand, pick);
      }
    }
    last_ = last;
  }

  HWY_INLINE int Contrast(Escape escape) const {
    const auto green = [&](int k) { return space_.Sample(escape.Neighbour(k), kGreen); };
    return std::abs(green(0) - green(1)) + std::abs(green(0) - green(2));
  }

  // The cheapest way to send a colour that is not at hand.
  HWY_NOINLINE int ChooseEscape(int context, Escape escape) {
    const Colour truth = *escape.pixel;
    const bool shade = space_.has_chroma() && Shaded(truth) == truth;
    rank_ = cache_.Find(truth);
    if (rank_ < 0 && (!shade || !thorough_)) return shade ? kShade : kResiduals;
    if (!thorough_) {
      // In quarters of a bit, by a rule fitted to the training drawings: how much dearer residuals
      // are than the rank. Metering only the doubtful quarter of all cases costs 1% of the size.
      const int step =
          std::min(Distance(truth, escape.Neighbour(0)), Distance(truth, escape.Neighbour(1)));
      const int lead = 8 + 5 * Octave(step) - 4 * Octave(rank_);
      if (lead > 0) return kRecent;
      if (lead < -12) return shade ? kShade : kResiduals;
    }
    const auto cost = [&](int pick) HWY_ATTR {
      LetterMeter meter{letters_};
      meter.Code<Alphabet::kPick>(context, pick);
      CodeEscape(meter, pick, escape);
      return meter.cost;
    };
    int best = kRecent, least = rank_ < 0 ? INT_MAX : cost(kRecent) - kCostOfBit / 2;
    for (const int pick : {kShade, kResiduals}) {
      // No prediction is worth trying for less than three bits.
      if (least <= 3 * kCostOfBit || (pick == kShade ? !shade : shade && !thorough_)) continue;
      const int own = cost(pick);
      if (own < least) least = own, best = pick;
    }
    return best;
  }

  // The colour with red and blue from the last colour that had its green.
  HWY_INLINE Colour Shaded(Colour colour) const {
    return (colour & ~chroma_mask_) | (shades_[space_.Sample(colour, kGreen) & 255] & chroma_mask_);
  }

  template <typename Sink>
  HWY_INLINE Colour CodeEscape(Sink& sink, int pick, Escape escape) {
    const Colour colour =
        pick == kRecent ? CodeRank(sink, escape) : CodeResiduals(sink, pick, escape);
    if constexpr (Sink::kLearns) {
      if (pick != kRecent) cache_.Push(colour);
      shades_[space_.Sample(colour, kGreen) & 255] = colour;
    }
    return colour;
  }

  template <typename Sink>
  HWY_NOINLINE Colour CodeRank(Sink& sink, Escape escape) {
    const int context = RankContext::Of(kSmallOctaves[std::min(Contrast(escape), 127)], last_rank_);
    const uint32_t rank = CodeNumber<Alphabet::kRank>(sink, context, rank_);
    if constexpr (!Sink::kLearns) return 0;
    last_rank_ = Above(rank, 7) + Above(rank, 63);
    return cache_.Take(static_cast<int>(rank % kCachedColours));
  }

  static constexpr std::array<uint8_t, 257> kRoughnessClassOf = [] {
    std::array<uint8_t, 257> classes{};
    for (int roughness = 0; roughness <= 256; ++roughness) {
      classes[roughness] = static_cast<uint8_t>(RoughnessClass(roughness));
    }
    return classes;
  }();

  // What the planes so far tell about the next.
  struct Progress {
    Colour nearest, truth;
    int apart = 0;  // 0 while they all equal the nearest neighbour's; a later one must then differ
    int error = 0;  // the last one
  };

  template <typename Sink>
  HWY_NOINLINE Colour CodeResiduals(Sink& sink, int pick, Escape escape) {
    const bool shade = pick < kResiduals;
    predictor_.Begin(escape.pixel, *escape.stencil);
    Progress progress{escape.Neighbour(0), Sink::kEncodes ? *escape.pixel : 0};
    Samples samples{};
    if (space_.has_alpha()) samples[kAlpha] = CodeLead<kAlpha>(sink, kAlpha, progress);
    samples[kGreen] = CodeLead<kGreen>(sink, shade ? kPlanes : kGreen, progress);
    if (shade || !space_.has_chroma()) return Shaded(space_.template Pack<Colour>(samples));

    const Prediction red = predictor_.template Predict<kRed>();
    Prediction blue = predictor_.template Predict<kBlue>();
    samples[kRed] = CodeSample<kRed>(sink, kRed, red, progress);
    const int red_error = progress.error;
    blue.value =
        std::clamp(blue.value + (red_error * red_to_blue_ >> 8), 0, kFine * space_.maxval());
    samples[kBlue] = CodeSample<kBlue>(sink, kBlue, blue, progress);
    const int agreement = (red_error ^ progress.error) >> 31 | 1;
    const int change = 2 * agreement * static_cast<int>(Above(std::abs(red_error), kFine));
    if (Sink::kLearns) red_to_blue_ = std::min(std::max(red_to_blue_ + change, -256), 256);
    return space_.template Pack<Colour>(samples);
  }

  template <Plane kPlane, typename Sink>
  HWY_INLINE int CodeLead(Sink& sink, int role, Progress& progress) {
    const int sample =
        CodeSample<kPlane>(sink, role, predictor_.template Predict<kPlane>(), progress);
    predictor_.template Observe<kPlane>(sample);
    if (Sink::kLearns) predictor_.template Learn<kPlane>();
    return sample;
  }

  // `role` is the plane, or kPlanes for the green of a shade.
  template <Plane kPlane, typename Sink>
  HWY_INLINE int CodeSample(Sink& sink, int role, Prediction prediction, Progress& progress) {
    const int maxval = space_.maxval();
    const int centre = static_cast<int>((prediction.value + kFine / 2U) / kFine);
    const int fraction = prediction.value - centre * kFine;
    const int nearest = space_.Sample(progress.nearest, kPlane);
    // Residuals count towards the likelier side.
    const bool at_end = static_cast<uint32_t>(centre - 1) >= static_cast<uint32_t>(maxval - 1);
    const int sign = (at_end ? -centre : fraction) >> 31 | 1;
    const int place = at_end ? 2 : Above(std::abs(fraction), 3);
    const uint32_t mean = misses_[kPlane];
    const uint32_t expected =
        kPlane <= kGreen && kPlane == space_.first() ? mean : (mean + std::abs(progress.error)) / 2;
    const bool barred = kPlane != kAlpha && (progress.apart | (nearest ^ centre)) == 0;
    const int context =
        ResidualContext::Of(role, kRoughnessClassOf[std::min(prediction.roughness, 256)],
                            kSmallOctaves[std::min(expected / 4, 127U)], place, barred);

    int residual = sign * (space_.Sample(progress.truth, kPlane) - centre);
    if (residual > (maxval + 1) / 2) residual -= maxval + 1;
    if (residual < -(maxval / 2)) residual += maxval + 1;
    const uint32_t number = CodeNumber<Alphabet::kResidual>(sink, context, Fold(residual));
    int sample =
        Sink::kEncodes ? space_.Sample(progress.truth, kPlane) : centre + sign * Unfold(number);
    if (static_cast<uint32_t>(sample) > static_cast<uint32_t>(maxval)) [[unlikely]] {
      sample = (sample % (maxval + 1) + maxval + 1) % (maxval + 1);
    }

    progress.apart |= sample ^ nearest;
    progress.error = sample * kFine - prediction.value;
    if (Sink::kLearns) misses_[kPlane] += (std::abs(progress.error) - misses_[kPlane]) >> 2;
    return sample;
  }

  Letters& letters_;
  bool thorough_;
  ColourSpace space_;
  // The bits of red and blue, where those are coded.
  Colour chroma_mask_ = space_.template Pack<Colour>({0, 0, space_.mask(), space_.mask()}) ^
                        space_.template Pack<Colour>({});
  DetailTable details_;
  VectorPredictor predictor_;
  ColourCache<Letters::kEncodes> cache_;
  int rank_ = 0;  // in the cache, of the colour being encoded
  uint32_t last_ = 0;
  int last_rank_ = 0;
  Samples misses_{};     // running means of the errors' sizes
  int red_to_blue_ = 0;  // the share of red's error that blue repeats, in 256ths
  std::array<Colour, 256> shades_{};
};

}  // namespace splaypix::core::drawn::lean::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
