#include "codec/block/tile_choice.h"

#include <algorithm>
#include <numeric>

#include "codec/block/photo_tiles.h"
#include "codec/block/tile_survey.h"
#include "codec/drawn/drawn_coder.h"

namespace splaypix::core {
namespace {

// The log of the odds that a tile is smaller as a photo, in 256ths. The weights, in 16ths, are a
// logistic regression on the tiles of both coders' training images, each counting by the bits at
// stake.
int PhotoOdds(const TileSurvey& survey, SampleFormat format) {
  constexpr int kColour[] = {131, -255, -80, -23, 158, -69, -8, -86};
  constexpr int kGrey[] = {115, -198, 62, -88, 150, -52, 1, -122};
  const int* const weights = format.colours() == 3 ? kColour : kGrey;
  return std::inner_product(survey.measures.begin(), survey.measures.end(), weights + 1,
                            weights[0] * 256) /
         16;
}

// Neither coder's first guess at a deep tile is worth much, unless it is all flat or all noise.
int DeepPhotoOdds(const TileSurvey& survey) {
  const int32_t equal = survey.measures[TileSurvey::kFlat] + survey.measures[TileSurvey::kEdge];
  const bool repeats = 4 * survey.measures[TileSurvey::kRepeatCost] > survey.cost();
  return equal < 64 && !repeats ? INT16_MAX : 0;
}

TileKind Other(TileKind kind) {
  return kind == TileKind::kPhoto ? TileKind::kDrawn : TileKind::kPhoto;
}

}  // namespace

bool MayBePhoto(SampleFormat format, PaletteSpan palette) {
  if (format.maxval < 4) return false;
  // Indices are samples in all but name where the palette is a ramp.
  return std::ranges::adjacent_find(palette, [](Rgba a, Rgba b) {
           return a.r > b.r || a.g > b.g || a.b > b.b;
         }) == palette.end();
}

TileMap GuessTiles(ConstPixelView block, PaletteSpan palette, Level level, Workers& workers) {
  TileMap tiles(block.width, block.height, TileKind::kDrawn);
  if (block.format.deep()) return TryTiles(block, palette, workers);
  // A lone tile would take the photo coder as long as 32 do.
  if (tiles.kinds.size() == 1 || !MayBePhoto(block.format, palette)) return tiles;

  const std::vector<Rect> bounds = tiles.BoundsOf(TileKind::kDrawn);
  const std::vector<TileSurvey> surveys = SurveyTiles(block, bounds);
  std::vector<int> odds(bounds.size());
  std::vector<int64_t> stakes(bounds.size());
  int64_t vote = 0, all_stakes = 0;
  for (size_t tile = 0; tile < bounds.size(); ++tile) {
    odds[tile] = PhotoOdds(surveys[tile], block.format);
    stakes[tile] = int64_t{surveys[tile].cost() + 64} * bounds[tile].width * bounds[tile].height;
    vote += stakes[tile] * std::clamp(odds[tile], -4 * 256, 4 * 256);
    all_stakes += stakes[tile];
  }

  // Each coder learns from its own tiles and has a cost of starting, so the other one gets only the
  // tiles that are clearly its own, and only if they matter.
  const TileKind usual = vote > 0 ? TileKind::kPhoto : TileKind::kDrawn;
  // A large block can fill the photo coder's lanes, and it decodes a close call four times as fast.
  const int least_photo_odds = bounds.size() >= 128 ? -256 : 3 * 256;
  int64_t other_stakes = 0;
  for (size_t tile = 0; tile < bounds.size(); ++tile) {
    const bool other =
        usual == TileKind::kPhoto ? odds[tile] < -3 * 256 : odds[tile] > least_photo_odds;
    tiles.kinds[tile] = other ? Other(usual) : usual;
    other_stakes += other ? stakes[tile] : 0;
  }
  // A photograph's few drawn tiles save a hundredth or two, but can take longer than all the
  // others, and threads cannot share them.
  const int least_share = level != Level::kMax && usual == TileKind::kPhoto ? 8 : 32;
  if (other_stakes < all_stakes / least_share) std::ranges::fill(tiles.kinds, usual);
  return tiles;
}

TileMap TryTiles(ConstPixelView block, PaletteSpan palette, Workers& workers) {
  TileMap tiles(block.width, block.height, TileKind::kDrawn);
  if (!MayBePhoto(block.format, palette)) return tiles;

  constexpr int kSurelyPhoto = 2 * 256, kSurelyDrawn = -6 * 256;
  const std::vector<TileSurvey> surveys = SurveyTiles(block, tiles.BoundsOf(TileKind::kDrawn));
  const size_t count = surveys.size();
  TileMap most_photo = tiles, most_drawn = tiles;
  for (size_t tile = 0; tile < count; ++tile) {
    const int odds =
        block.format.deep() ? DeepPhotoOdds(surveys[tile]) : PhotoOdds(surveys[tile], block.format);
    if (odds > kSurelyDrawn) most_photo.kinds[tile] = TileKind::kPhoto;
    if (odds > kSurelyPhoto) most_drawn.kinds[tile] = TileKind::kPhoto;
  }
  if (most_photo.kinds == most_drawn.kinds) return most_photo;

  std::vector<uint32_t> photo_bits(count), drawn_bits(count);
  workers.ForEach(2, [&](size_t coder) {
    Bytes unused;
    if (coder == 0)
      EncodePhotoTiles(block, most_photo, Level::kDefault, workers, unused, &photo_bits);
    if (coder == 1) EncodeDrawn(block, most_drawn, palette, Level::kDefault, &drawn_bits);
  });

  // What the block costs with the doubtful tiles all one way, all the other, and each at its best.
  uint64_t as_photo = 0, as_drawn = 0, at_best = 0;
  for (size_t tile = 0; tile < count; ++tile) {
    if (most_photo.kinds[tile] == TileKind::kDrawn) photo_bits[tile] = drawn_bits[tile];
    if (most_drawn.kinds[tile] == TileKind::kPhoto) drawn_bits[tile] = photo_bits[tile];
    as_photo += photo_bits[tile];
    as_drawn += drawn_bits[tile];
    at_best += std::min(photo_bits[tile], drawn_bits[tile]);
  }
  tiles = as_photo < as_drawn ? most_photo : most_drawn;
  if (std::min(as_photo, as_drawn) < at_best + at_best / 256) return tiles;
  for (size_t tile = 0; tile < count; ++tile) {
    // The drawn coder loses what it learnt from a tile that leaves it.
    const uint32_t photo = photo_bits[tile], drawn = drawn_bits[tile];
    if (drawn < photo - photo / 32) tiles.kinds[tile] = TileKind::kDrawn;
    if (photo < drawn - drawn / 8) tiles.kinds[tile] = TileKind::kPhoto;
  }
  return tiles;
}

}  // namespace splaypix::core
