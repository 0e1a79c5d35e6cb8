// Hashing every position would take as long as the photo coder. But whatever the shift between two
// copies, a square of kGrid × kGrid positions in one meets a point of a grid of that spacing in the
// other. So the grid's points are indexed, a few such squares are looked up, and a 50th of the
// positions finds every copy that is more than kSquareSpacing + kGrid wide and high.
#include "codec/block/repeats.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <vector>

#include "curves/hilbert.h"

namespace splaypix::core {
namespace {

constexpr int kGrid = 16, kSquareSpacing = 128;
constexpr size_t kProbeBytes = 16;
constexpr size_t kMostShifts = 64;

// Of the bytes from a pixel on, or 0 where these are too plain to tell a place.
uint64_t ProbeHash(const uint8_t* pixel, size_t pixel_bytes) {
  uint64_t first = 0, second = 0, next = 0;
  std::memcpy(&first, pixel, sizeof first);
  std::memcpy(&second, pixel + sizeof first, sizeof second);
  std::memcpy(&next, pixel + pixel_bytes, sizeof next);
  return first == next ? 0 : (first * 0x9E3779B97F4A7C15 + second) * 0xD6E8FEB86659FD93;
}

bool SameRows(ConstPixelView block, Rect area, Point shift) {
  return SamePixels(block.Crop(area),
                    block.Crop({area.x + shift.x, area.y + shift.y, area.width, area.height}));
}

// Each leads up, or else to the left. The longest come first, since they lead to the first copy.
std::vector<Point> FindShifts(ConstPixelView block, const TileMap& tiles) {
  struct Entry {
    uint32_t check = 0;
    uint16_t x = 0, y = 0;
  };
  const size_t pixel_bytes = block.format.pixel_bytes();
  const int width = static_cast<int>(block.width) - static_cast<int>(kProbeBytes / pixel_bytes);
  const auto height = static_cast<int>(block.height);
  const auto is_photo = [&](int x, int y) {
    return tiles.kinds[tiles.TileAt(x, y)] == TileKind::kPhoto;
  };
  const int bits = static_cast<int>(std::bit_width(block.pixel_count() / kGrid / kGrid)) + 1;
  std::vector<Entry> index(size_t{1} << bits);
  // Backwards, so that the first of equal places stays.
  for (int y = (height - 1) / kGrid * kGrid; y >= 0; y -= kGrid) {
    for (int x = (width - 1) / kGrid * kGrid; x >= 0 && width > 0; x -= kGrid) {
      const uint64_t hash = is_photo(x, y) ? ProbeHash(block.Pixel(x, y), pixel_bytes) : 0;
      if (hash == 0) continue;
      index[hash >> (64 - bits)] = {static_cast<uint32_t>(hash >> 16) | 1, static_cast<uint16_t>(x),
                                    static_cast<uint16_t>(y)};
    }
  }

  std::vector<Point> shifts;
  const auto look_up = [&](int x, int y) {
    const uint64_t hash = ProbeHash(block.Pixel(x, y), pixel_bytes);
    const Entry entry = index[hash >> (64 - bits)];
    if (hash == 0 || entry.check != (static_cast<uint32_t>(hash >> 16) | 1)) return;
    Point shift{entry.x - x, entry.y - y};
    if (std::max(std::abs(shift.x), std::abs(shift.y)) < kGrid ||
        std::max<int>(y, entry.y) + 4 > height ||
        !SameRows(block, {static_cast<uint32_t>(x), static_cast<uint32_t>(y), 2, 4}, shift)) {
      return;
    }
    if (shift.y > 0 || (shift.y == 0 && shift.x > 0)) shift = shift * -1;
    if (shifts.size() < kMostShifts &&
        std::find(shifts.begin(), shifts.end(), shift) == shifts.end()) {
      shifts.push_back(shift);
    }
  };
  for (int top = kTileSide - kGrid; top < height; top += kSquareSpacing) {
    for (int left = kTileSide - kGrid; left < width; left += kSquareSpacing) {
      for (int y = top; y < std::min(top + kGrid, height) && is_photo(left, top); ++y) {
        for (int x = left; x < std::min(left + kGrid, width); ++x) look_up(x, y);
      }
    }
  }
  std::sort(shifts.begin(), shifts.end(),
            [](Point a, Point b) { return a.y != b.y ? a.y < b.y : a.x < b.x; });
  return shifts;
}

}  // namespace

void DrawRepeatedTiles(ConstPixelView block, TileMap& tiles) {
  const std::vector<Point> shifts = FindShifts(block, tiles);
  std::vector<bool> is_source(tiles.kinds.size());
  for (size_t tile = 0; tile < tiles.kinds.size() && !shifts.empty(); ++tile) {
    if (tiles.kinds[tile] != TileKind::kPhoto || is_source[tile]) continue;
    const Rect area = tiles.Bounds(tile);
    for (const Point shift : shifts) {
      const Point first = Point{static_cast<int>(area.x), static_cast<int>(area.y)} + shift;
      const Point last =
          first + Point{static_cast<int>(area.width) - 1, static_cast<int>(area.height) - 1};
      if (first.x < 0 || first.y < 0 || last.x >= static_cast<int>(block.width)) continue;
      const size_t under[] = {tiles.TileAt(first.x, first.y), tiles.TileAt(last.x, first.y),
                              tiles.TileAt(first.x, last.y), tiles.TileAt(last.x, last.y)};
      const auto stays = [&](size_t other) {
        return other != tile && tiles.kinds[other] == TileKind::kPhoto;
      };
      if (!std::ranges::all_of(under, stays) || !SameRows(block, area, shift)) continue;
      tiles.kinds[tile] = TileKind::kDrawn;
      for (const size_t other : under) is_source[other] = true;
      break;
    }
  }
}

}  // namespace splaypix::core
