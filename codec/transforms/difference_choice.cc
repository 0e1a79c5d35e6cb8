#include "codec/transforms/difference_choice.h"

#include <algorithm>
#include <cstdlib>

#include "codec/base/tiles.h"

namespace splaypix::core {
namespace {

// The slices of the largest colour tables in use have this side.
constexpr uint32_t kLongestPeriod = 256;
constexpr uint32_t kLines = 5;

// The lag at which the changes along the rows (or down the columns) are most alike, or 0 where none
// is clearly better than the next pixel.
uint32_t FindPeriod(ConstPixelView block, bool along_rows) {
  const uint32_t length = along_rows ? block.width : block.height;
  const uint32_t breadth = along_rows ? block.height : block.width;
  const uint32_t longest = std::min(kLongestPeriod, length / 3);
  if (longest < 2) return 0;
  const int channels = block.format.channels;
  const size_t count = size_t{length - 1} * channels;
  std::vector<int32_t> changes(count);
  std::vector<int64_t> unlikeness(longest + 1);
  for (uint32_t line = 0; line < kLines; ++line) {
    const uint32_t across = (2 * line + 1) * breadth / (2 * kLines);
    const auto at = [&](uint32_t along, int c) {
      return static_cast<int32_t>(along_rows ? block.Sample(along, across, c)
                                             : block.Sample(across, along, c));
    };
    for (uint32_t along = 1; along < length; ++along) {
      for (int c = 0; c < channels; ++c) {
        changes[(along - 1) * channels + c] = at(along, c) - at(along - 1, c);
      }
    }
    for (size_t lag = 1; lag <= longest; ++lag) {
      const int32_t* const earlier = changes.data() + (longest - lag) * channels;
      const int32_t* const later = changes.data() + size_t{longest} * channels;
      int32_t sum = 0;  // below 2^13 samples of 2^17
      for (size_t i = 0; i < count - size_t{longest} * channels; ++i) {
        sum += std::abs(later[i] - earlier[i]);
      }
      unlikeness[lag] += sum;
    }
  }
  uint32_t best = 1;
  for (uint32_t lag = 2; lag <= longest; ++lag) {
    if (4 * unlikeness[lag] < 3 * unlikeness[best]) best = lag;
  }
  return best > 1 ? best : 0;
}

}  // namespace

bool IsStripOfColours(ConstPixelView block) {
  const auto [breadth, length] = std::minmax(block.width, block.height);
  if (breadth > kTileSide || length < std::max(4 * breadth, kTileSide / 2)) return false;
  const bool lies = block.width == length;
  const size_t pixel_bytes = block.format.pixel_bytes();
  const size_t along = lies ? pixel_bytes : block.stride;
  const size_t across = breadth == 1 ? 0 : lies ? block.stride : pixel_bytes;
  const uint8_t* pixel = block.data + breadth / 2 * across;
  uint32_t changes_along = 0, changes_across = 0;
  for (uint32_t i = 1; i < length; ++i) {
    pixel += along;
    changes_along += std::memcmp(pixel, pixel - along, pixel_bytes) != 0;
    changes_across += std::memcmp(pixel, pixel - across, pixel_bytes) != 0;
  }
  return changes_along > length / 8 && changes_across < changes_along / 8;
}

std::vector<Lags> LagsToTry(ConstPixelView block) {
  if (block.height == 1) return {{.left = 1}};
  if (block.width == 1) return {{.up = 1}};
  std::vector<Lags> lags = {{.left = 1, .up = 1}, {.left = 1}, {.up = 1}};
  if (const uint32_t period = FindPeriod(block, true)) lags.push_back({.left = period});
  if (const uint32_t period = FindPeriod(block, false)) lags.push_back({.up = period});
  return lags;
}

}  // namespace splaypix::core
