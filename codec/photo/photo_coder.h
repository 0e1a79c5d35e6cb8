// The coder for photographs, scans and all else that has noise in it.
//
// Tiles go kLanes at a time into groups, which walk in lockstep. A few groups make a slice, which
// has its own entropy stage and so can have its own thread.
//
// Specification: docs/spec/photo-coder.md, "Stream".
#pragma once

#include <cstdint>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/base/level.h"
#include "codec/base/pixels.h"
#include "codec/base/tiles.h"
#include "codec/base/workers.h"
#include "codec/photo/models/tuning.h"

namespace splaypix::core {

// Codes the tiles marked kPhoto, of which there is at least one, and adds them to `out`. Where
// `tile_bits` is given, it has an entry per tile, and an estimate of each photo tile's bits is
// added to it. Level tuned gives the stream of level default unless its own is smaller.
void EncodePhoto(ConstPixelView block, const TileMap& tiles, const Request& request,
                 Workers& workers, Bytes& out, std::vector<uint32_t>* tile_bits = nullptr);

// The same with a given tuning, whether it pays or not, and the entropy stage of `level`.
void EncodePhotoWith(const Tuning& tuning, ConstPixelView block, const TileMap& tiles, Level level,
                     Workers& workers, Bytes& out);

// Writes only the tiles marked kPhoto.
void DecodePhoto(ByteSpan data, const TileMap& tiles, PixelView block, Workers& workers,
                 std::vector<uint32_t>* tile_bits = nullptr);

}  // namespace splaypix::core
