// Whether the model of steps is worth trying on a block.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "codec/drawn/colour_space.h"
#include "codec/drawn/drawn_rows.h"
#include "codec/planes/value_table.h"

namespace splaypix::core::drawn {

template <typename Colour>
ValueTable GreensInUse(const Canvas<Colour>& image, const TileMap& tiles, const ColourSpace& space,
                       int row_step) {
  std::vector<uint32_t> used(space.mask() + 1);
  ForEachDrawnRow(image, tiles, row_step, [&](const Colour* row, int width) {
    for (int x = 0; x < width; ++x) used[space.Sample(row[x], kGreen)] = 1;
  });
  return UsedValues(used);
}

// The values of the drawn pixels, where these have one plane that uses few values or leaves gaps,
// and mostly goes from a value to the next in the table. Otherwise nothing.
template <typename Colour>
ValueTable SmallStepValues(const Canvas<Colour>& image, const TileMap& tiles,
                           const ColourSpace& space) {
  constexpr int kRowStep = 8;
  constexpr size_t kFewValues = 32, kVeryFewValues = 8;
  constexpr int64_t kLeastChanges = 64;  // in the rows surveyed; the model learns from nothing
  if (space.has_alpha() || space.has_chroma()) return {};
  const ValueTable values = GreensInUse(image, tiles, space, kRowStep);
  if (values.size() > kFewValues && 2 * values.size() > size_t{values.back()} - values.front())
    return {};

  std::vector<uint16_t> ranks(space.mask() + 1);
  for (size_t rank = 0; rank < values.size(); ++rank)
    ranks[values[rank]] = static_cast<uint16_t>(rank);
  int64_t changes = 0, single_steps = 0;
  ForEachDrawnRow(image, tiles, kRowStep, [&](const Colour* row, int width) {
    for (int x = 1; x < width; ++x) {
      const int step =
          ranks[space.Sample(row[x], kGreen)] - ranks[space.Sample(row[x - 1], kGreen)];
      changes += step != 0;
      single_steps += std::abs(step) == 1;
    }
  });
  // The model follows slopes only in a long table, and a very short one has nothing but small
  // steps.
  const int64_t least_share = values.size() <= kVeryFewValues ? 0
                              : values.size() <= kFewValues   ? 4
                                                              : 2;
  if (changes < kLeastChanges || 8 * single_steps < least_share * changes) return {};
  return GreensInUse(image, tiles, space, 1);
}

}  // namespace splaypix::core::drawn
