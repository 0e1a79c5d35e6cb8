#include "codec/transforms/inset_search.h"

#include <algorithm>
#include <cstdlib>
#include <optional>

#include "codec/transforms/enlargement_search.h"
#include "codec/transforms/jfif_colour.h"

namespace splaypix::core {
namespace {

// The gain of a tile that an inset has taken: a loss that all the others cannot make up for.
constexpr int32_t kTaken = -(1 << 28);
// How far a side may move: over the outer tile, and the next, which the inset may fill in part.
constexpr uint32_t kSideReach = 2 * kTileSide;
// About so many pixels of a line decide whether it belongs to an inset.
constexpr uint32_t kVotesPerLine = 32;

// Above 0 for a pixel that looks as if it belonged to the inset, below 0 for one that spoils it, 0
// for one that says nothing.
int Vote(ConstPixelView block, Origin origin, uint32_t x, uint32_t y) {
  const uint32_t left = std::max(x, 1U) - 1, up = std::max(y, 1U) - 1;
  const auto equals = [&](uint32_t other_x, uint32_t other_y) {
    return std::memcmp(block.Pixel(x, y), block.Pixel(other_x, other_y),
                       block.format.pixel_bytes()) == 0;
  };
  if (equals(left, y) && equals(x, up)) return 0;
  if (origin == Origin::kJpeg) {
    const uint8_t* const rgb = block.Pixel(x, y);
    return MayBeClipped(rgb) || IsGrey(rgb) ? 0 : OnLattice(rgb) ? 1 : -3;
  }
  int most_twist = 0;
  for (int c = 0; c < block.format.channels; ++c) {
    const auto twist = static_cast<int>(block.Sample(x, y, c) - block.Sample(left, y, c) -
                                        block.Sample(x, up, c) + block.Sample(left, up, c));
    most_twist = std::max(most_twist, std::min(std::abs(twist), 3));  // so that its square fits
  }
  return std::max(2 - most_twist * most_twist, -6);
}

// How many of up to `most` lines to take, going from `line` in the direction (dx, dy).
uint32_t LinesToTake(ConstPixelView block, Origin origin, Rect line, int dx, int dy,
                     uint32_t most) {
  // Odd, so as not to keep to one phase of a pattern.
  const uint32_t step = line.width * line.height / kVotesPerLine | 1;
  int64_t votes = 0, most_votes = 0;
  uint32_t best = 0;
  for (uint32_t taken = 1; taken <= most; ++taken, line.x += dx, line.y += dy) {
    for (uint32_t y = line.y; y < line.y + line.height; y += step) {
      for (uint32_t x = line.x; x < line.x + line.width; x += step)
        votes += Vote(block, origin, x, y);
    }
    if (votes < most_votes - 4 * int64_t{kVotesPerLine}) break;
    if (votes > most_votes) {
      most_votes = votes;
      best = taken;
    }
  }
  return best;
}

// What is left of a rectangle of tiles without its outer ones, which may be only partly inside.
Rect Core(Rect tiles) {
  const uint32_t dx = std::min(kTileSide, tiles.width / 4),
                 dy = std::min(kTileSide, tiles.height / 4);
  return {tiles.x + dx, tiles.y + dy, tiles.width - 2 * dx, tiles.height - 2 * dy};
}

// Moves each side of the core out to where the inset ends.
Rect FitEdges(ConstPixelView block, Origin origin, Rect core) {
  const uint32_t right = core.x + core.width, bottom = core.y + core.height;
  const auto take = [&](Rect line, int dx, int dy, uint32_t room) {
    return LinesToTake(block, origin, line, dx, dy, std::min(room, kSideReach));
  };
  uint32_t x = core.x - take({core.x - 1, core.y, 1, core.height}, -1, 0, core.x);
  uint32_t y = core.y - take({core.x, core.y - 1, core.width, 1}, 0, -1, core.y);
  // A ramp's first lines vote against it, since they are compared with what lies outside.
  if (origin == Origin::kRamp) x -= x > 0 ? 1 : 0, y -= y > 0 ? 1 : 0;
  return {x, y, right + take({right, core.y, 1, core.height}, 1, 0, block.width - right) - x,
          bottom + take({core.x, bottom, core.width, 1}, 0, 1, block.height - bottom) - y};
}

// One wrong pixel spoils a repeated line, so this takes exactly the lines that keep to the core's
// factors. Nothing where it has none.
std::optional<Rect> FitEnlargement(ConstPixelView block, Rect core) {
  const std::optional<FoundEnlargement> found = FindEnlargement(block.Crop(core));
  if (!found || !found->whole_factors) return std::nullopt;
  // Lines that are all alike cost the drawn coder nothing.
  const auto has_factor = [](const RepeatPattern& pattern) { return pattern.period.size() > 1; };
  if (!has_factor(found->enlargement.columns) && !has_factor(found->enlargement.rows))
    return std::nullopt;
  const auto repeats = [](const RepeatPattern& pattern, uint32_t line, uint32_t start) {
    const size_t period = pattern.period.size();
    return pattern.period[(line + period - start % period) % period] != 0;
  };
  const size_t pixel_bytes = block.format.pixel_bytes();
  const auto keeps_to_them = [&](Rect strip) {
    const ConstPixelView pixels = block.Crop(strip);
    for (uint32_t y = 0; y < strip.height; ++y) {
      if (y > 0 && repeats(found->enlargement.rows, strip.y + y, core.y) &&
          std::memcmp(pixels.Row(y), pixels.Row(y - 1), pixels.row_bytes()) != 0) {
        return false;
      }
      for (uint32_t x = 1; x < strip.width; ++x) {
        if (repeats(found->enlargement.columns, strip.x + x, core.x) &&
            std::memcmp(pixels.Pixel(x, y), pixels.Pixel(x - 1, y), pixel_bytes) != 0) {
          return false;
        }
      }
    }
    return true;
  };
  Rect r = core;
  // A line at a time on each side, so that no side runs far out into a blank margin first.
  for (uint32_t i = 0; i < kSideReach; ++i) {
    if (r.x > 0 && keeps_to_them({r.x - 1, r.y, 2, r.height})) --r.x, ++r.width;
    if (r.y > 0 && keeps_to_them({r.x, r.y - 1, r.width, 2})) --r.y, ++r.height;
    if (r.x + r.width < block.width && keeps_to_them({r.x + r.width - 1, r.y, 2, r.height}))
      ++r.width;
    if (r.y + r.height < block.height && keeps_to_them({r.x, r.y + r.height - 1, r.width, 2}))
      ++r.height;
  }
  return r;
}

}  // namespace

FoundInset BestTileRectangle(const TransformSurvey& survey, Origin origin) {
  const std::vector<int32_t>& gains = survey.gains_as(origin);
  FoundInset best{{}, origin};
  if (*std::max_element(gains.begin(), gains.end()) <= 0) return best;
  const size_t columns = survey.tiles.columns(), rows = survey.tiles.rows();
  std::vector<int64_t> sums(columns);
  for (size_t top = 0; top < rows; ++top) {
    std::fill(sums.begin(), sums.end(), 0);
    for (size_t bottom = top; bottom < rows; ++bottom) {
      // Kadane's scan. Each tile costs a bit, so that blank ones are left out.
      int64_t gain = 0;
      for (size_t left = 0, right = 0; right < columns; ++right) {
        if (gain <= 0) gain = 0, left = right;
        gain += sums[right] += gains[bottom * columns + right] - 1;
        if (gain <= best.gain) continue;
        const Rect first = survey.tiles.Bounds(top * columns + left);
        const Rect last = survey.tiles.Bounds(bottom * columns + right);
        best.bounds = {first.x, first.y, last.x + last.width - first.x,
                       last.y + last.height - first.y};
        best.gain = gain;
      }
    }
  }
  return best;
}

std::vector<FoundInset> FindInsets(ConstPixelView block, TransformSurvey survey, int64_t least_gain,
                                   size_t most) {
  std::vector<FoundInset> insets;
  size_t area = 0;
  for (const Origin origin : kOrigins) {
    while (insets.size() < most) {
      FoundInset inset = BestTileRectangle(survey, origin);
      if (inset.gain < std::max<int64_t>(least_gain, 1)) break;
      const Rect tiles = inset.bounds;
      const bool enlarged = origin == Origin::kWideColumns || origin == Origin::kTallRows;
      const std::optional<Rect> fitted =
          enlarged ? FitEnlargement(block, Core(tiles)) : FitEdges(block, origin, Core(tiles));
      if (!fitted) break;
      for (uint32_t y = tiles.y; y < tiles.y + tiles.height; y += kTileSide) {
        for (uint32_t x = tiles.x; x < tiles.x + tiles.width; x += kTileSide) {
          for (std::vector<int32_t>& gains : survey.gains)
            gains[survey.tiles.TileAt(x, y)] = kTaken;
        }
      }
      inset.bounds = *fitted;
      area += size_t{inset.bounds.width} * inset.bounds.height;
      if (area > block.pixel_count()) return insets;
      insets.push_back(inset);
    }
  }
  return insets;
}

}  // namespace splaypix::core
