// What the encoder and the decoder of a slab share.
//
// Specification: docs/spec/animation.md, "Slabs".
#pragma once

#include <cstdint>
#include <vector>

#include "codec/base/pixels.h"
#include "codec/base/tiles.h"

namespace splaypix::core::frames {

// A slab's first byte is its method and these flags. The numbers are part of the format.
enum class SlabMethod : uint8_t { kBlock, kCopy, kDrawn, kDifference, kChanges };
inline constexpr size_t kSlabMethods = 5;
inline constexpr uint8_t kMethodMask = 15, kHasMotion = 16, kHasMask = 32;

// Half a block, so that a slab and its prediction make one.
inline constexpr uint32_t kSlabWidth = kBlockSide, kSlabHeight = kBlockSide / 2;

// Row by row.
std::vector<Rect> SlabsOf(uint32_t width, uint32_t height);

// A block with a slab's prediction at the top, and the slab from the next row of tiles on. The
// drawn coder then copies from the prediction, and takes its hints from it.
class Stack {
 public:
  // The slab starts as its prediction, and no tile as drawn.
  explicit Stack(ConstPixelView prediction);

  PixelView block() const { return block_.view(); }
  PixelView slab() const { return block().Crop({0, top_, block().width, block().height - top_}); }
  // The number in `tiles` of the slab's first tile.
  size_t first_tile() const { return tiles.TileAt(0, top_); }

  TileMap tiles;

 private:
  uint32_t top_;
  PixelBuffer block_;
};

// Makes each sample its difference from the prediction, about the middle of the range; and back.
void Subtract(ConstPixelView prediction, PixelView pixels);
void AddBack(ConstPixelView prediction, PixelView pixels);

}  // namespace splaypix::core::frames
