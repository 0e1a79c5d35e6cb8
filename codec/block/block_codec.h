// The main path: one block of up to kBlockSide × kBlockSide pixels, to bytes and back.
#pragma once

#include <cstdint>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/base/level.h"
#include "codec/base/pixels.h"
#include "codec/base/tiles.h"
#include "codec/base/workers.h"
#include "codec/block/block_trace.h"

namespace splaypix::core {

// No sample may be above the format's maxval. The result is at most one byte larger than the
// samples, and does not depend on the processor or on `workers`.
Bytes EncodeBlock(ConstPixelView block, PaletteSpan palette, const Request& request,
                  Workers& workers);

// The same, but first moves each colour sample of `block` by at most `near` (1 to 65535), to where
// it is cheaper to code. DecodeBlock() gives the moved samples.
Bytes EncodeNearBlock(PixelView block, uint32_t near, const Request& request, Workers& workers);

// `block` has the size and format that were encoded. Bad data either throws or gives wrong pixels,
// which the container's checksum then catches.
void DecodeBlock(ByteSpan data, PaletteSpan palette, PixelView block, Workers& workers,
                 BlockTrace* trace = nullptr);

}  // namespace splaypix::core
