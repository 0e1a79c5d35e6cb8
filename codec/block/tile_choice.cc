#include "codec/block/tile_choice.h"

#include <algorithm>
#include <numeric>

#include "codec/block/photo_tiles.h"
#include "codec/block/repeats.h"
#include "codec/block/tile_odds.h"
#include "codec/drawn/drawn_coder.h"
#include "codec/photo/lanes/lanes.h"

namespace splaypix::core {
namespace {

// No rule was fitted to deep tiles, so all but the flat and the noisy are left in doubt. Level fast
// has no time for a trial, and goes by whether most pixels equal a neighbour.
int DeepPhotoOdds(const TileSurvey& survey, Level level) {
  const int32_t flat = survey.measures[TileSurvey::kFlat];
  const int32_t equal = flat + survey.measures[TileSurvey::kEdge];
  const bool repeats = 4 * survey.measures[TileSurvey::kRepeatCost] > survey.cost();
  if (level == Level::kFast) return equal < 192 && !repeats ? INT16_MAX : INT16_MIN;
  if (flat > 224) return INT16_MIN;
  return equal < 64 && !repeats ? INT16_MAX : 0;
}

TileKind Other(TileKind kind) {
  return kind == TileKind::kPhoto ? TileKind::kDrawn : TileKind::kPhoto;
}

// A group takes the photo coder equally long however few of its lanes are filled. So a last group
// of a few tiles is given up, the most doubtful first, unless the drawn coder would take as long.
void DropSparseGroup(std::span<const int> odds, TileMap& tiles) {
  constexpr size_t kFewLanes = kLanes / 8;
  constexpr int kSureOdds = 6 * 256;
  std::vector<size_t> photos;
  for (size_t tile = 0; tile < odds.size(); ++tile) {
    if (tiles.kinds[tile] == TileKind::kPhoto) photos.push_back(tile);
  }
  const size_t spare = photos.size() % kLanes;
  if (spare == 0 || spare > kFewLanes || photos.size() == odds.size()) return;
  std::stable_sort(photos.begin(), photos.end(),
                   [&](size_t a, size_t b) { return odds[a] < odds[b]; });
  if (odds[photos[spare - 1]] > kSureOdds) return;
  for (const size_t tile : std::span(photos).first(spare)) tiles.kinds[tile] = TileKind::kDrawn;
}

// Half as much again as the cost that does not repeat, and half a bit for each sample. Ordinary
// images stay well below that.
size_t MostLikelyBytes(std::span<const Rect> bounds, std::span<const TileSurvey> surveys,
                       SampleFormat format) {
  uint64_t sum = 0;
  for (size_t tile = 0; tile < bounds.size(); ++tile) {
    const int32_t fresh =
        std::max(surveys[tile].cost() - surveys[tile].measures[TileSurvey::kRepeatCost], 0);
    sum += uint64_t{bounds[tile].width} * bounds[tile].height *
           (fresh + fresh / 2 + 128 * format.channels);
  }
  return sum / 256 / 8;
}

void ChooseByOdds(std::span<const Rect> bounds, std::span<const TileSurvey> surveys,
                  SampleFormat format, Level level, TileMap& tiles) {
  std::vector<int> odds(bounds.size());
  std::vector<int64_t> stakes(bounds.size());
  int64_t vote = 0, all_stakes = 0;
  for (size_t tile = 0; tile < bounds.size(); ++tile) {
    odds[tile] = PhotoOdds(surveys[tile], format, level);
    stakes[tile] = int64_t{surveys[tile].cost() + 64} * bounds[tile].width * bounds[tile].height;
    vote += stakes[tile] * std::clamp(odds[tile], -4 * 256, 4 * 256);
    all_stakes += stakes[tile];
  }

  // Each coder learns from its own tiles and has a cost of starting, so the other one gets only the
  // tiles that are clearly its own, and only if they matter.
  const TileKind usual = vote > 0 ? TileKind::kPhoto : TileKind::kDrawn;
  // Only a large block can fill the photo coder's lanes. Level fast takes the speed in a closer
  // call.
  const int least_photo_odds = (level == Level::kFast ? 0 : 256) + (bounds.size() >= 128 ? 0 : 256);
  int64_t other_stakes = 0;
  for (size_t tile = 0; tile < bounds.size(); ++tile) {
    const bool other =
        usual == TileKind::kPhoto ? odds[tile] < -3 * 256 : odds[tile] > least_photo_odds;
    tiles.kinds[tile] = other ? Other(usual) : usual;
    other_stakes += other ? stakes[tile] : 0;
  }
  // A photograph's few drawn tiles save a hundredth or two, but make the encoder index all of it.
  const int least_share = level != Level::kMax && usual == TileKind::kPhoto ? 8 : 32;
  if (other_stakes < all_stakes / least_share) std::ranges::fill(tiles.kinds, usual);
  if (level != Level::kMax) DropSparseGroup(odds, tiles);
}

}  // namespace

bool MayBePhoto(SampleFormat format, PaletteSpan palette) {
  if (format.maxval < 4) return false;
  // Indices are samples in all but name where the palette is a ramp.
  return std::ranges::adjacent_find(palette, [](Rgba a, Rgba b) {
           return a.r > b.r || a.g > b.g || a.b > b.b;
         }) == palette.end();
}

TileGuess GuessTiles(ConstPixelView block, PaletteSpan palette, Level level, Workers& workers) {
  TileMap tiles(block.width, block.height, TileKind::kDrawn);
  // A lone tile would take the photo coder as long as 32 do.
  if (tiles.kinds.size() == 1 || !MayBePhoto(block.format, palette)) return {tiles};
  if (block.format.deep()) return TryTiles(block, palette, level, workers);
  const std::vector<Rect> bounds = tiles.BoundsOf(TileKind::kDrawn);
  const std::vector<TileSurvey> surveys = SurveyTiles(block, bounds);
  ChooseByOdds(bounds, surveys, block.format, level, tiles);
  DrawRepeatedTiles(block, tiles);
  return {tiles, MostLikelyBytes(bounds, surveys, block.format)};
}

TileGuess TryTiles(ConstPixelView block, PaletteSpan palette, Level level, Workers& workers) {
  TileMap tiles(block.width, block.height, TileKind::kDrawn);
  if (!MayBePhoto(block.format, palette)) return {tiles};

  const std::vector<TileSurvey> surveys = SurveyTiles(block, tiles.BoundsOf(TileKind::kDrawn));
  const size_t count = surveys.size();
  TileMap most_photo = tiles, most_drawn = tiles;
  for (size_t tile = 0; tile < count; ++tile) {
    constexpr int kSurelyPhoto = 2 * 256, kSurelyDrawn = -6 * 256;
    const int odds = block.format.deep() ? DeepPhotoOdds(surveys[tile], level)
                                         : PhotoOdds(surveys[tile], block.format, Level::kMax);
    if (odds > kSurelyDrawn) most_photo.kinds[tile] = TileKind::kPhoto;
    if (odds > kSurelyPhoto) most_drawn.kinds[tile] = TileKind::kPhoto;
  }
  DrawRepeatedTiles(block, most_drawn);
  if (level == Level::kFast || most_photo.kinds == most_drawn.kinds) return {most_drawn};

  std::vector<uint32_t> photo_bits(count), drawn_bits(count);
  Bytes drawn_stream;
  workers.ForEach(2, [&](size_t coder) {
    Bytes unused;
    if (coder == 0)
      EncodePhotoTiles(block, most_photo, Level::kDefault, workers, unused, &photo_bits);
    if (coder == 1)
      drawn_stream = EncodeDrawn(block, most_drawn, palette, Level::kDefault, &drawn_bits);
  });

  // What the block costs with the doubtful tiles all one way, all the other, and each at its best.
  uint64_t as_photo = 0, as_drawn = 0, at_best = 0;
  for (size_t tile = 0; tile < count; ++tile) {
    // Tuning commonly saves photo tiles about this much.
    if (level == Level::kTuned) photo_bits[tile] -= photo_bits[tile] / 16;
    if (most_photo.kinds[tile] == TileKind::kDrawn) photo_bits[tile] = drawn_bits[tile];
    if (most_drawn.kinds[tile] == TileKind::kPhoto) drawn_bits[tile] = photo_bits[tile];
    as_photo += photo_bits[tile];
    as_drawn += drawn_bits[tile];
    at_best += std::min(photo_bits[tile], drawn_bits[tile]);
  }
  tiles = as_photo < as_drawn ? most_photo : most_drawn;
  // Tiles that change sides take with them less than they seemed to cost.
  const uint64_t least_gain = at_best / (block.format.deep() ? 16 : 256);
  const bool mixes = std::min(as_photo, as_drawn) >= at_best + least_gain;
  for (size_t tile = 0; mixes && tile < count; ++tile) {
    // The drawn coder loses what it learnt from a tile that leaves it.
    const uint32_t photo = photo_bits[tile], drawn = drawn_bits[tile];
    if (drawn < photo - photo / 32) tiles.kinds[tile] = TileKind::kDrawn;
    if (photo < drawn - drawn / (level == Level::kTuned ? 32 : 8))
      tiles.kinds[tile] = TileKind::kPhoto;
  }
  if (tiles.kinds != most_drawn.kinds) drawn_stream.clear();
  return {.tiles = std::move(tiles), .drawn = std::move(drawn_stream)};
}

}  // namespace splaypix::core
