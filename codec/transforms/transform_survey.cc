#include "codec/transforms/transform_survey.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "codec/transforms/difference_model.h"
#include "codec/transforms/enlargement_search.h"
#include "codec/transforms/jfif_colour.h"
#include "codec/transforms/jfif_planes.h"
#include "codec/transforms/variety.h"

namespace splaypix::core {
namespace {

// A prime, so that it meets all the rows of a dither matrix or of a colour table's slices. Small
// blocks get a shorter step, for about kLeastSamples pixels.
constexpr uint32_t kRowStep = 31, kLeastRowStep = 7, kLeastSamples = 256;

// Weighs the colours on JFIF's lattice against those off it. Grey, which is always on it, and a
// chroma that merely goes on say nothing in favour.
class LatticeTally {
 public:
  int Gain(const uint8_t* rgb, size_t channels, uint32_t count) {
    int gain = 0, off = 0;
    uint32_t last_chroma = 0;
    for (uint32_t i = 0; i < count; ++i, rgb += channels) {
      const auto chroma = static_cast<uint32_t>((rgb[0] - rgb[1]) * 512 + rgb[2] - rgb[1]);
      if (chroma == 0 || MayBeClipped(rgb)) continue;
      const bool fresh = std::exchange(last_chroma, chroma) != chroma;
      if (OnLattice(rgb)) {
        gain += fresh ? kOnGain : 0;
        chromas_.Add(chroma);
      } else {
        gain -= fresh ? kOffLoss : 1;
        // An ordinary photograph need not be read on.
        if (++off == kEnoughOff) return gain * static_cast<int>(count) / static_cast<int>(i + 1);
      }
    }
    return gain;
  }

  bool convincing() const { return chromas_.enough(); }

 private:
  // In bits, about. A chance of one in four then loses heavily.
  static constexpr int kOnGain = 3, kOffLoss = 6, kEnoughOff = 6;

  Variety chromas_;
};

// In bits, about: what the coders spend on a change of a ramp, and on a surprise among differences.
constexpr int kForeseenGain = 4, kSmoothGain = 2, kRoughLoss = 12;
// An enlargement spares about so many bits on each repeated line of each change.
constexpr int kRepeatGain = 16;
// Of a tile's rows, for it to be looked at in full.
constexpr int kLeastRowChanges = 7;

}  // namespace

int64_t TransformSurvey::TotalGain(Origin origin) const {
  return std::accumulate(gains_as(origin).begin(), gains_as(origin).end(), int64_t{0});
}

std::vector<Rect> TransformSurvey::BestTiles(Origin origin) const {
  const std::vector<int32_t>& gain = gains_as(origin);
  std::vector<size_t> order;
  for (size_t tile = 0; tile < gain.size(); ++tile) {
    if (gain[tile] > 0) order.push_back(tile);
  }
  std::stable_sort(order.begin(), order.end(),
                   [&](size_t a, size_t b) { return gain[a] > gain[b]; });
  std::vector<Rect> best(order.size());
  std::transform(order.begin(), order.end(), best.begin(),
                 [&](size_t tile) { return tiles.Bounds(tile); });
  return best;
}

TransformSurvey SurveyForTransforms(ConstPixelView block) {
  TransformSurvey survey{TileMap(block.width, block.height, TileKind::kOther), {}};
  const size_t tile_count = survey.tiles.kinds.size(), pixel_bytes = block.format.pixel_bytes();
  for (std::vector<int32_t>& gains : survey.gains) gains.resize(tile_count);
  auto& [wide_gains, tall_gains, jpeg_gains, ramp_gains] = survey.gains;
  const auto step = static_cast<int>(
      std::clamp<size_t>(block.pixel_count() / kLeastSamples, kLeastRowStep, kRowStep) | 1);
  DifferenceModel model(block);
  LatticeTally lattice;
  std::vector<uint64_t> places(tile_count);
  std::vector<int> change_counts(tile_count);
  int64_t foreseen = 0, smooth = 0, rough = 0;
  for (uint32_t y = std::min<uint32_t>(step, block.height) / 2; y < block.height; y += step) {
    for (uint32_t x = 0; x < block.width; x += kTileSide) {
      const uint32_t count = std::min(kTileSide, block.width - x);
      const size_t tile = survey.tiles.TileAt(x, y);
      const uint8_t* const first = block.Pixel(x, y);
      if (MayBeJfif(block.format))
        jpeg_gains[tile] += step * lattice.Gain(first, pixel_bytes, count);
      if (std::memcmp(first, first + pixel_bytes, (count - 1) * pixel_bytes) == 0) continue;
      const RowChanges changes = model.Follow(x, y, count);
      ramp_gains[tile] += step * (kForeseenGain * changes.foreseen + kSmoothGain * changes.smooth -
                                  kRoughLoss * changes.rough);
      foreseen += changes.foreseen, smooth += changes.smooth, rough += changes.rough;
      places[tile] |= changes.places;
      change_counts[tile] += std::popcount(changes.places);
    }
  }
  if (!model.convincing()) std::fill(ramp_gains.begin(), ramp_gains.end(), 0);
  if (model.convincing() && foreseen > 2 * rough) {
    survey.difference_bits = step * (2 * smooth + 4 * rough);
  }
  if (!lattice.convincing()) std::fill(jpeg_gains.begin(), jpeg_gains.end(), 0);
  for (size_t tile = 0; tile_count > 1 && tile < tile_count; ++tile) {
    const int gain = step * kRepeatGain * change_counts[tile];
    const ConstPixelView pixels = block.Crop(survey.tiles.Bounds(tile));
    const bool busy = std::popcount(places[tile]) >= kLeastRowChanges;
    const bool wide = busy && (places[tile] & places[tile] >> 1) == 0 && HasWideColumns(pixels);
    // One tile that does not repeat its lines spoils them for a whole row or column of tiles.
    wide_gains[tile] = wide ? gain : busy ? -8 * gain : 0;
    tall_gains[tile] = busy && HasTallRows(pixels) ? gain : busy ? -8 * gain : 0;
  }
  return survey;
}

}  // namespace splaypix::core
