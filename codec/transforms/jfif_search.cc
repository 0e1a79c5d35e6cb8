#include "codec/transforms/jfif_search.h"

#include <algorithm>

#include "codec/transforms/chroma_recovery.h"
#include "codec/transforms/jfif_colour.h"

namespace splaypix::core {
namespace {

// A sampling is judged on a few patches, less the margin that their edges spoil.
constexpr uint32_t kPatchSide = 24, kPatchMargin = 3;
constexpr size_t kPatches = 3;
// Halving an axis saves about as much as it costs to correct one pixel in so many.
constexpr size_t kPixelsPerCorrection = 16;

// For a clipped colour: a chroma that fits, as near as can be to `expected` or else to its own.
Chroma FitClipped(const uint8_t* rgb, Chroma expected) {
  const LumaBounds bounds(rgb);
  const auto fits = [&](Chroma chroma) {
    return bounds.For(chroma).misfit() == 0 && chroma.valid();
  };
  const Chroma own = ChromaOf(rgb);
  for (const Chroma centre : {expected, own}) {
    if (fits(centre)) return centre;
    for (const Chroma move : kChromaMoves) {
      if (fits(centre + move)) return centre + move;
    }
  }
  for (const Chroma move : kChromaMoves) {
    for (const Chroma further : kChromaMoves) {
      if (fits(own + move + further)) return own + move + further;
    }
  }
  return own;
}

void RecoverFullPlanes(ConstPixelView block, std::span<const PixelBuffer> planes) {
  const size_t channels = block.format.channels;
  const auto row_of = [&](size_t plane, uint32_t y) { return planes[plane].view().Row(y); };
  for (uint32_t y = 0; y < block.height; ++y) {
    const uint8_t* rgb = block.Row(y);
    uint8_t *lumas = row_of(0, y), *const cbs = row_of(1, y), *const crs = row_of(2, y);
    for (uint32_t x = 0; x < block.width; ++x, rgb += channels) {
      Chroma chroma = ChromaOf(rgb);
      int luma = LumaOf(rgb);
      if (MayBeClipped(rgb)) {
        if (x > 0 && y > 0) {
          chroma = {(cbs[x - 1] + row_of(1, y - 1)[x] + chroma.cb + 1) / 3,
                    (crs[x - 1] + row_of(2, y - 1)[x] + chroma.cr + 1) / 3};
        }
        chroma = FitClipped(rgb, chroma);
        luma = LumasFor(rgb, chroma).Nearest(luma);
      }
      cbs[x] = static_cast<uint8_t>(chroma.cb);
      crs[x] = static_cast<uint8_t>(chroma.cr);
      *lumas++ = static_cast<uint8_t>(luma);
      if (channels == 4) *lumas++ = rgb[3];
    }
  }
}

// With libjpeg's rounding, the commonest first.
std::vector<ChromaSampling> UsualSamplings() {
  std::vector<ChromaSampling> samplings;
  for (const ChromaAxis::Filter filter : {ChromaAxis::kSmooth, ChromaAxis::kRepeated}) {
    const ChromaAxis axes[] = {{filter, 0}, {filter, 1}};
    for (const ChromaAxis x : axes) {
      for (const ChromaAxis y : axes) samplings.push_back({x, y, {8, 7, 8, 7}});
    }
    for (const ChromaAxis axis : axes) {
      samplings.push_back({axis, {}, {4, 8, 0, 0}});
      samplings.push_back({{}, axis, {4, 0, 8, 0}});
    }
  }
  return samplings;
}

// Those of a picture that was mirrored or turned after libjpeg, and that of other decoders.
std::vector<std::array<uint8_t, 4>> OtherRoundings(const ChromaSampling& sampling) {
  if (!sampling.y.halved()) return {{8, 4, 0, 0}, {8, 8, 0, 0}};
  if (!sampling.x.halved()) return {{8, 0, 4, 0}, {8, 0, 8, 0}};
  return {{7, 8, 7, 8}, {8, 8, 7, 7}, {7, 7, 8, 8}, {8, 8, 8, 8}};
}

class SamplingJudge {
 public:
  SamplingJudge(ConstPixelView block, const std::vector<Rect>& tiles) {
    for (const Rect tile : tiles) {
      if (patches_.size() == kPatches || std::min(tile.width, tile.height) < kPatchSide) continue;
      // At even places, so that they have the block's phases.
      patches_.push_back(
          block.Crop({tile.x + (tile.width - kPatchSide) / 4 * 2,
                      tile.y + (tile.height - kPatchSide) / 4 * 2, kPatchSide, kPatchSide}));
    }
    constexpr size_t kInnerSide = kPatchSide - 2 * kPatchMargin;
    axis_cost_ = patches_.size() * kInnerSide * kInnerSide / kPixelsPerCorrection;
  }

  void Try(const ChromaSampling& sampling) {
    size_t cost = sampling.x.halved() && sampling.y.halved() ? 0 : axis_cost_;
    for (const ConstPixelView patch : patches_) {
      if (cost >= least_cost_) break;
      cost += RecoverSmallPlanes(patch, sampling, MakeJfifPlanes(sampling, patch), kPatchMargin);
    }
    if (cost >= least_cost_) return;
    least_cost_ = cost;
    best_ = sampling;
  }

  const ChromaSampling& best() const { return best_; }
  bool best_pays() const { return least_cost_ < 2 * axis_cost_; }

 private:
  std::vector<ConstPixelView> patches_;
  size_t axis_cost_ = 0, least_cost_ = SIZE_MAX;
  ChromaSampling best_;
};

ChromaSampling GuessSampling(ConstPixelView block, const std::vector<Rect>& tiles) {
  SamplingJudge judge(block, tiles);
  for (const ChromaSampling& sampling : UsualSamplings()) judge.Try(sampling);
  ChromaSampling sampling = judge.best();
  for (const auto& rounding : OtherRoundings(sampling)) {
    sampling.rounding = rounding;
    judge.Try(sampling);
  }
  return judge.best_pays() ? judge.best() : ChromaSampling();
}

}  // namespace

JfifGuess GuessJfifPlanes(ConstPixelView block, const std::vector<Rect>& telling_tiles,
                          Level level) {
  JfifGuess guess;
  if (level != Level::kFast) guess.sampling = GuessSampling(block, telling_tiles);
  if (!guess.sampling.full()) {
    guess.planes = MakeJfifPlanes(guess.sampling, block);
    // The patches do not speak for a collage, whose parts have phases of their own.
    const size_t wrong = RecoverSmallPlanes(block, guess.sampling, guess.planes);
    const size_t halvings = guess.sampling.x.halved() && guess.sampling.y.halved() ? 2 : 1;
    if (wrong < halvings * block.pixel_count() / kPixelsPerCorrection) return guess;
    guess.sampling = {};
  }
  guess.planes = MakeJfifPlanes(guess.sampling, block);
  RecoverFullPlanes(block, guess.planes);
  return guess;
}

}  // namespace splaypix::core
