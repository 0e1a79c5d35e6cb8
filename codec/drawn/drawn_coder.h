// The coder for screenshots, icons, pixel art, palettes and scans.
//
// Runs and copies paint what they can of each tile, and the pixels that are left are coded singly.
// There are two kinds of stream. Most images get the lean one (lean/), which is made for speed. The
// full one (full_coder.h) has the models that are slower or more special: it paints by patches/,
// predicts by prediction/, and codes by counting/, mixing/ or two_colours/.
//
// Specification: docs/spec/drawn-coder.md, "Header".
#pragma once

#include <cstdint>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/base/level.h"
#include "codec/base/pixels.h"
#include "codec/base/tiles.h"
#include "codec/base/workers.h"

namespace splaypix::core {

// Codes the pixels of the tiles marked kDrawn, in any SampleFormat. The other tiles serve as
// neighbours and as sources of copies, so the decoder must have exactly the same pixels there.
// Close to the bits spent on each drawn tile are added to `tile_bits`, which is first grown to one
// entry per tile.
Bytes EncodeDrawn(ConstPixelView block, const TileMap& tiles, PaletteSpan palette, Level level,
                  std::vector<uint32_t>* tile_bits = nullptr, Workers* workers = nullptr);

// Writes the drawn tiles of `block` and reads the others. Damaged data throws or gives wrong
// pixels.
void DecodeDrawn(ByteSpan data, const TileMap& tiles, PaletteSpan palette, PixelView block,
                 std::vector<uint32_t>* tile_bits = nullptr, Workers* workers = nullptr);

}  // namespace splaypix::core
