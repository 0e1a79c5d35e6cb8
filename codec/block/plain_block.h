// A block without transforms: its samples as they are, or its tiles shared between the two coders.
//
// Specification: docs/spec/block.md, "Methods".
#pragma once

#include "codec/base/bytes.h"
#include "codec/base/level.h"
#include "codec/base/pixels.h"
#include "codec/base/tiles.h"
#include "codec/base/workers.h"
#include "codec/block/block_trace.h"
#include "codec/block/method.h"

namespace splaypix::core {

// The method's byte, and the samples as they are.
Bytes EncodeRaw(ConstPixelView block);

// It borrows its pixels and its palette.
class PlainBlock {
 public:
  // Codes the block at level fast or default.
  PlainBlock(ConstPixelView pixels, PaletteSpan palette, Level level, Workers& workers);
  // The same, with the tiles given, and perhaps the stream of the drawn ones.
  PlainBlock(ConstPixelView pixels, PaletteSpan palette, TileMap tiles, Level level,
             Workers& workers, Bytes drawn = {});

  // Goes on from level default to tuned or max. The bytes never get more.
  void Refine(const Request& request, Workers& workers);

  const Bytes& bytes() const { return bytes_; }
  size_t sample_count() const { return pixels_.pixel_count() * pixels_.format.channels; }

 private:
  ConstPixelView pixels_;
  PaletteSpan palette_;
  TileMap guess_;
  Bytes bytes_;
};

// `data` is what follows the method's byte.
void DecodePlainBlock(Method method, ByteSpan data, PaletteSpan palette, PixelView block,
                      Workers& workers, BlockTrace* trace);

}  // namespace splaypix::core
