// The full stream: one range coder for all the drawn tiles of a block, which it paints on a canvas.
//
// Specification: docs/spec/drawn-coder.md.
#pragma once

#include <cstdint>
#include <vector>

#include "codec/drawn/header.h"
#include "codec/drawn/patches/patch_chooser.h"
#include "codec/drawn/priors/priors.h"

namespace splaypix::core::drawn::full {

// What both directions are told about a block.
struct Job {
  const TileMap& tiles;
  const Header& header;
  PaletteSpan palette;
  Priors priors;
  std::vector<uint32_t>* tile_bits;  // has an entry for each tile, or is null
};

// `image` holds the block. The bytes follow the header's.
template <typename Colour>
Bytes Encode(ConstPixelView block, const Canvas<Colour>& image, const Job& job,
             const Effort& effort);
void Decode(ByteSpan data, PixelView block, const Job& job);

}  // namespace splaypix::core::drawn::full
