#include "codec/block/transform_choice.h"

#include <algorithm>
#include <optional>

#include "codec/block/tile_choice.h"
#include "codec/block/transformed_blocks.h"
#include "codec/transforms/difference_choice.h"
#include "codec/transforms/enlargement_search.h"
#include "codec/transforms/inset_search.h"
#include "codec/transforms/transform_survey.h"

namespace splaypix::core {
namespace {

// No transform is tried for less than this.
constexpr int64_t kLeastGainBits = 256;
// Trials of differences are made on so many pixels, if the block has more.
constexpr uint32_t kTrialSide = 128, kTrialPixels = kTrialSide * kTrialSide;

size_t Area(Rect rect) { return size_t{rect.width} * rect.height; }
int64_t Bits(const CodedBlock& coded) { return 8 * static_cast<int64_t>(coded.size()); }

// A transform costs the decoder a pass, so it must save more than a trifle.
void KeepIfSmaller(CodedBlock other, CodedBlock& best) {
  if (other.size() < best.size() - best.size() / 64) best = std::move(other);
}

// About kTrialPixels, as square as the block allows, around the middle of `tile`.
Rect TrialArea(ConstPixelView block, Rect tile) {
  const uint32_t width = std::min(block.width, std::max(kTrialSide, kTrialPixels / block.height));
  const uint32_t height = std::min(block.height, std::max(kTrialSide, kTrialPixels / block.width));
  const auto start = [](uint32_t middle, uint32_t length, uint32_t room) {
    return std::min(middle - std::min(middle, length / 2), room - length);
  };
  return {start(tile.x + tile.width / 2, width, block.width),
          start(tile.y + tile.height / 2, height, block.height), width, height};
}

// Gives each tile of `plane` the kind at its middle in the block of `tiles`.
TileMap ScaledTiles(const TileMap& tiles, ConstPixelView plane) {
  TileMap scaled(plane.width, plane.height, TileKind::kDrawn);
  for (size_t tile = 0; tile < scaled.kinds.size(); ++tile) {
    const Rect bounds = scaled.Bounds(tile);
    scaled.kinds[tile] =
        tiles.kinds[tiles.TileAt((bounds.x + bounds.width / 2) * tiles.width / plane.width,
                                 (bounds.y + bounds.height / 2) * tiles.height / plane.height)];
  }
  return scaled;
}

// What the survey must promise for a trial. It promises too much where the drawn coder finds
// copies, which is where a block takes few bits.
int64_t LeastGain(const CodedBlock& coded, ConstPixelView block) {
  const bool dense = Bits(coded) > 2 * static_cast<int64_t>(block.pixel_count());
  return Bits(coded) / (dense ? 16 : 3) + kLeastGainBits;
}

bool MayBeRamp(ConstPixelView block, const TransformSurvey& survey, const CodedBlock& coded) {
  if (IsStripOfColours(block)) return true;
  const int64_t least_gain = LeastGain(coded, block);
  // The last guard: however little the survey promises, the result is large beside its estimate.
  const bool suspicious =
      survey.difference_bits && Bits(coded) > *survey.difference_bits + least_gain;
  return suspicious || survey.TotalGain(Origin::kRamp) > least_gain;
}

class Chooser {
 public:
  Chooser(Level level, Workers& workers) : level_(level), workers_(workers) {}

  // By the methods that may stand inside `outer`.
  CodedBlock Choose(ConstPixelView block, PaletteSpan palette, Method outer) const {
    std::optional<FoundEnlargement> found;
    if (outer < Method::kEnlarged) found = FindEnlargement(block);
    if (!found) return ChooseBySurvey(block, palette, outer);
    CodedBlock enlarged =
        CodeEnlarged(block, palette, found->enlargement, Inside(Method::kEnlarged));
    // The patterns' few bytes can outweigh the gain on a tile.
    if (found->whole_factors && block.pixel_count() > size_t{kTileSide} * kTileSide)
      return enlarged;
    CodedBlock best = ChooseBySurvey(block, palette, outer);
    KeepIfSmaller(std::move(enlarged), best);
    return best;
  }

  CodedBlock Plain(ConstPixelView block, PaletteSpan palette) const {
    return CodedBlock(PlainBlock(block, palette, level_, workers_));
  }

 private:
  InnerCoder Inside(Method outer) const {
    return [this, outer](ConstPixelView inner, PaletteSpan palette) {
      return outer < Method::kJfif ? Choose(inner, palette, outer) : Plain(inner, palette);
    };
  }

  CodedBlock ChooseBySurvey(ConstPixelView block, PaletteSpan palette, Method outer) const {
    const TransformSurvey survey = SurveyForTransforms(block);
    const FoundInset jpeg = BestTileRectangle(survey, Origin::kJpeg);
    const int64_t jpeg_gain = survey.TotalGain(Origin::kJpeg);
    const bool all_jpeg =
        jpeg_gain > jpeg.gain / 2 && 4 * Area(jpeg.bounds) > 3 * block.pixel_count();
    // Below a quarter of a bit a pixel it is rather flat graphics, which may be better as they are.
    if (all_jpeg && 4 * jpeg_gain > static_cast<int64_t>(block.pixel_count())) {
      return AsJpeg(block, survey);
    }

    CodedBlock best = Plain(block, palette);
    if (Bits(best) < kLeastGainBits) return best;
    if (all_jpeg && jpeg_gain > LeastGain(best, block)) KeepIfSmaller(AsJpeg(block, survey), best);
    if (MayBeRamp(block, survey, best)) {
      if (const std::optional<Lags> lags = BestLags(block, palette, survey)) {
        KeepIfSmaller(CodeDifferences(block, *lags, Inside(Method::kDifferences)), best);
      }
    }
    if (outer >= Method::kInsets || survey.tiles.kinds.size() == 1) return best;
    const std::vector<Rect> insets = InsetsToTry(block, palette, survey, LeastGain(best, block));
    if (!insets.empty())
      KeepIfSmaller(CodeInsets(block, palette, insets, Inside(Method::kInsets)), best);
    return best;
  }

  CodedBlock AsJpeg(ConstPixelView block, const TransformSurvey& survey) const {
    // Judged on their own, a photograph's smooth planes look drawn, and come out larger and slower.
    const TileMap tiles = GuessTiles(block, {}, level_, workers_).tiles;
    const auto code_plane = [&](ConstPixelView plane, PaletteSpan) {
      return CodedBlock(PlainBlock(plane, {}, ScaledTiles(tiles, plane), level_, workers_));
    };
    // Corrections are scattered specks, among which a longer search finds few copies.
    const Chooser hasty(Level::kFast, workers_);
    return CodeJfif(block, GuessJfifPlanes(block, survey.BestTiles(Origin::kJpeg), level_),
                    code_plane, hasty.Inside(Method::kJfif), workers_);
  }

  // The lags that make the most promising part of the block smallest, if any beat it as it is.
  std::optional<Lags> BestLags(ConstPixelView block, PaletteSpan palette,
                               const TransformSurvey& survey) const {
    const std::vector<Rect> tiles = survey.BestTiles(Origin::kRamp);
    const Rect tile = tiles.empty() ? Rect{0, 0, block.width, block.height} : tiles[0],
               area = TrialArea(block, tile);
    const std::vector<Lags> candidates = LagsToTry(block);
    // One tile is enough to refute most blocks, at a quarter of the cost.
    if (!tiles.empty() && Area(area) < block.pixel_count()) {
      const size_t plain = Plain(block.Crop(tile), palette).size();
      const auto may_gain = [&](Lags lags) {
        return SizeOfDifferences(block, tile, lags) < plain + plain / 8;
      };
      if (std::none_of(candidates.begin(), candidates.end(), may_gain)) return std::nullopt;
    }
    size_t least_size = Plain(block.Crop(area), palette).size();
    std::optional<Lags> best;
    for (const Lags lags : candidates) {
      const size_t size = SizeOfDifferences(block, area, lags);
      // A part speaks for the whole only by a clear margin, and the earlier lags are the safer.
      const bool whole = Area(area) == block.pixel_count();
      if (size + (whole ? 0 : size / 16 + kLeastGainBits / 8) >= least_size) continue;
      least_size = size;
      best = lags;
    }
    return best;
  }

  size_t SizeOfDifferences(ConstPixelView block, Rect area, Lags lags) const {
    // With what the area's differences refer to.
    const uint32_t left = std::min(area.x, lags.left), up = std::min(area.y, lags.up);
    const ConstPixelView source =
        block.Crop({area.x - left, area.y - up, area.width + left, area.height + up});
    const Differences differences(source, lags);
    const PixelBuffer image(source.width, source.height, differences.InnerFormat());
    differences.Apply(source, image.view());
    return Plain(image.view().Crop({left, up, area.width, area.height}), {}).size();
  }

  // None unless they promise `least_gain` together, since their trial codes the whole block again.
  std::vector<Rect> InsetsToTry(ConstPixelView block, PaletteSpan palette,
                                const TransformSurvey& survey, int64_t least_gain) const {
    const std::vector<FoundInset> found = FindInsets(block, survey, least_gain / 4, kMostInsets);
    int64_t promised = 0;
    for (const FoundInset& inset : found) promised += inset.gain;
    std::vector<Rect> insets;
    for (size_t i = 0; i < found.size() && promised >= least_gain; ++i) {
      if (found[i].origin != Origin::kRamp || RampGains(block, palette, found[i].bounds)) {
        insets.push_back(found[i].bounds);
      } else {
        promised -= found[i].gain;
      }
    }
    return promised < least_gain ? std::vector<Rect>() : insets;
  }

  // Most ramps in screenshots are shadows and bars, which the drawn coder copies as they are.
  bool RampGains(ConstPixelView block, PaletteSpan palette, Rect inset) const {
    if (8 * Area(inset) > 7 * block.pixel_count()) return false;  // It was tried as a whole.
    const TransformSurvey survey = SurveyForTransforms(block.Crop(inset));
    return (survey.TotalGain(Origin::kRamp) > 0 || survey.difference_bits) &&
           BestLags(block.Crop(inset), palette, survey);
  }

  Level level_;
  Workers& workers_;
};

}  // namespace

CodedBlock ChooseTransforms(ConstPixelView block, PaletteSpan palette, Level level,
                            Workers& workers) {
  const Chooser chooser(level, workers);
  CodedBlock coded = chooser.Choose(block, palette, Method::kNear);
  const bool grows = coded.size() > 1 + block.row_bytes() * block.height;
  return grows ? chooser.Plain(block, palette) : std::move(coded);
}

}  // namespace splaypix::core
