// The encoder's choice between the photo coder and the drawn coder, tile by tile. It is no part of
// the format: a decoder takes any choice.
#pragma once

#include "codec/base/bytes.h"
#include "codec/base/level.h"
#include "codec/base/pixels.h"
#include "codec/base/tiles.h"
#include "codec/base/workers.h"

namespace splaypix::core {

struct TileGuess {
  TileMap tiles;
  size_t most_bytes = SIZE_MAX;  // a larger result casts doubt on the guess
  Bytes drawn = {};  // the stream of the drawn tiles at level default, if a trial left it
};

// From a survey of a few rows of each tile. Below level max, decoding time counts as well as size.
// Deep blocks, for which the survey says little, go to TryTiles().
TileGuess GuessTiles(ConstPixelView block, PaletteSpan palette, Level level, Workers& workers);

// Codes the tiles that the survey leaves in doubt both ways, and compares.
TileGuess TryTiles(ConstPixelView block, PaletteSpan palette, Level level, Workers& workers);

// Whether the photo coder can make anything of such samples.
bool MayBePhoto(SampleFormat format, PaletteSpan palette);

}  // namespace splaypix::core
