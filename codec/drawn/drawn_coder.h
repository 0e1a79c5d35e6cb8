// The coder for screenshots, icons, pixel art, palettes and scans.
//
// patches/ paints what it can of each tile by runs and copies. The pixels that are left get a
// prediction from prediction/, and are coded by counting/ or by mixing/.
//
// Specification: docs/spec/drawn-coder.md, "Header".
#pragma once

#include <cstdint>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/base/level.h"
#include "codec/base/pixels.h"
#include "codec/base/tiles.h"
#include "codec/drawn/priors.h"

namespace splaypix::core {

// Codes the pixels of the tiles marked kDrawn, in any SampleFormat. The other tiles serve as
// neighbours and as sources of copies, so the decoder must have exactly the same pixels there.
// Close to the bits spent on each drawn tile are added to `tile_bits`, which is first grown to one
// entry per tile.
Bytes EncodeDrawn(ConstPixelView block, const TileMap& tiles, PaletteSpan palette, Level level,
                  std::vector<uint32_t>* tile_bits = nullptr);

// Writes the drawn tiles of `block` and reads the others. Damaged data throws or gives wrong
// pixels.
void DecodeDrawn(ByteSpan data, const TileMap& tiles, PaletteSpan palette, PixelView block,
                 std::vector<uint32_t>* tile_bits = nullptr);

// For the trainer: EncodeDrawn() from other priors than the built-in ones.
Bytes EncodeDrawnFrom(const drawn::Priors& priors, ConstPixelView block, const TileMap& tiles,
                      PaletteSpan palette, Level level, std::vector<uint32_t>* tile_bits = nullptr);

}  // namespace splaypix::core
