#include "codec/photo/lanes/tile_group.h"

#include <algorithm>

#include "codec/base/assert.h"
#include "codec/photo/lanes/transpose.h"

namespace splaypix::core {

TileScale FitScale(ConstPixelView tile) {
  const int channels = tile.format.channels;
  const int colours = tile.format.colours();
  TileScale scale;
  for (int channel = 0; channel < channels; ++channel) {
    uint32_t low = UINT32_MAX, high = 0;
    for (uint32_t y = 0; y < tile.height; ++y) {
      for (uint32_t x = 0; x < tile.width; ++x) {
        const uint32_t sample = tile.Sample(x, y, channel);
        low = std::min(low, sample);
        high = std::max(high, sample);
      }
    }
    scale.base[channel] = static_cast<uint16_t>(low);
    uint8_t& bits = scale.fraction_bits[channel];
    while (bits > 0 && (high - low) << bits > INT16_MAX) --bits;
  }
  auto* const first = scale.fraction_bits.data();
  std::fill_n(first, colours, *std::min_element(first, first + colours));
  return scale;
}

TileGroup::TileGroup(SampleFormat format, ColourTransform transform)
    : format_(format),
      transform_(transform),
      planes_(std::make_unique_for_overwrite<Plane[]>(format.channels)) {}

void TileGroup::Start(std::span<const Rect> tiles, std::span<const TileScale> scales) {
  SPLAYPIX_ASSERT(tiles.size() <= kLanes && scales.size() == tiles.size());
  tiles_ = tiles;
  scales_ = scales;
}

void TileGroup::Load(ConstPixelView image) { PixelsToLanes(image, *this); }

void TileGroup::Store(PixelView image) const { LanesToPixels(*this, image); }

void TileGroup::WalkPlanes(int first_plane, int end_plane, const KernelTables& tables,
                           Direction direction, LetterExchange& stage) {
  const int planes = end_plane - first_plane;
  std::array<std::unique_ptr<PlaneWalker>, 4> walkers;
  for (int plane = 0; plane < planes; ++plane) {
    walkers[plane] = MakeWalker(tables, first_plane + plane, direction, stage.WantsSignals());
    walkers[plane]->step().plane = first_plane + plane;
  }
  const bool overlap = stage.KeepsPlanesApart() && walkers[0]->GainsFromOverlap();
  const int lag = overlap ? kArchitectures[tables.number()].guide_reach : kSteps;
  // Each plane is `lag` steps behind the last. Those from `first` to before `end` are under way.
  int first = 0, end = 0;
  for (int tick = 0; tick < kSteps + (planes - 1) * lag; ++tick) {
    if (end < planes && tick == end * lag) ++end;
    if (tick == kSteps + first * lag) ++first;
    for (int plane = first; plane < end; ++plane) walkers[plane]->Predict(tick - plane * lag);
    for (int plane = first; plane < end; ++plane) stage.Exchange(walkers[plane]->step());
    for (int plane = first; plane < end; ++plane) walkers[plane]->Learn();
  }
}

std::unique_ptr<PlaneWalker> TileGroup::MakeWalker(const KernelTables& tables, int plane,
                                                   Direction direction, bool shows_signals) {
  LaneTiles lanes{.count = static_cast<int>(tiles_.size())};
  for (size_t lane = 0; lane < tiles_.size(); ++lane) {
    lanes.width.lanes[lane] = static_cast<int16_t>(tiles_[lane].width);
    lanes.height.lanes[lane] = static_cast<int16_t>(tiles_[lane].height);
    lanes.fraction_bits.lanes[lane] = scales_[lane].fraction_bits[plane];
  }
  const int guides = GuideCount(format_.channels, plane);
  const bool is_difference = guides > 0 && transform_ == ColourTransform::kYuv;
  return MakePlaneWalker(
      {.tiles = lanes,
       .tables = tables,
       .direction = direction,
       .plane = planes_[plane],
       .first_value = static_cast<int16_t>(is_difference ? 0 : 128 << kFractionBits),
       .role = RoleOf(format_.channels, plane),
       .guides = {&planes_[0], guides > 1 ? &planes_[1] : nullptr},
       .shows_signals = shows_signals});
}

}  // namespace splaypix::core
