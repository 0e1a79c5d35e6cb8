#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "codec/base/pixels.h"
#include "codec/base/tiles.h"
#include "formats/container/image.h"

namespace splaypix::core {

// How many of so many blocks to work on at once. Each holds its coded bytes and its coders' memory,
// and this keeps the sum a small share of the pixels; further threads work inside the blocks.
inline size_t BlocksAtOnce(size_t blocks) { return std::max<size_t>(3, blocks / 8); }

// The blocks of an image, numbered row by row. Those on the right and bottom edges are cut short.
struct BlockGrid {
  uint32_t width = 0, height = 0, side = kBlockSide;

  uint64_t columns() const { return (uint64_t{width} + side - 1) / side; }
  uint64_t rows() const { return (uint64_t{height} + side - 1) / side; }
  uint64_t count() const { return columns() * rows(); }

  Rect Bounds(uint64_t block) const { return GridCell(block, columns(), side, width, height); }

  // The blocks that meet a region, which is inside the image and not empty.
  std::vector<uint64_t> Meeting(Rect region) const {
    std::vector<uint64_t> blocks;
    const uint32_t right = region.x + region.width - 1, bottom = region.y + region.height - 1;
    for (uint64_t row = region.y / side; row <= bottom / side; ++row) {
      for (uint64_t column = region.x / side; column <= right / side; ++column) {
        blocks.push_back(row * columns() + column);
      }
    }
    return blocks;
  }
};

// The more bands, the smaller the blocks, so that none has more samples than one of RGBA.
inline BlockGrid GridOf(const ImageInfo& info) {
  BlockGrid grid{info.width, info.height};
  for (uint32_t room = 4; info.bands && room < info.bands->bands; room *= 4) grid.side /= 2;
  return grid;
}

}  // namespace splaypix::core
