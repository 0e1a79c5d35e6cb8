// A look at about two rows of each tile, from which to guess what each transform would save there.
// It is no part of the format.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "codec/base/pixels.h"
#include "codec/base/tiles.h"

namespace splaypix::core {

// What a part of a block may be, in the order in which they are looked for.
enum class Origin : uint8_t { kWideColumns, kTallRows, kJpeg, kRamp };
inline constexpr Origin kOrigins[] = {Origin::kWideColumns, Origin::kTallRows, Origin::kJpeg,
                                      Origin::kRamp};

struct TransformSurvey {
  const std::vector<int32_t>& gains_as(Origin origin) const {
    return gains[static_cast<int>(origin)];
  }
  int64_t TotalGain(Origin origin) const;
  // Those that gain, the most first.
  std::vector<Rect> BestTiles(Origin origin) const;

  TileMap tiles;  // for its geometry
  // By origin and tile: very roughly the bits saved, or if negative lost, by treating it so.
  std::array<std::vector<int32_t>, std::size(kOrigins)> gains;
  // About the least that the block's differences would cost, where most of them can be foreseen.
  std::optional<int64_t> difference_bits = {};
};

TransformSurvey SurveyForTransforms(ConstPixelView block);

}  // namespace splaypix::core
