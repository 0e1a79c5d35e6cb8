#pragma once

#include <splaypix/splaypix.h>

#include <vector>

#include "codec/block/block_codec.h"

namespace splaypix::core {

// The tiles of the block at `block` in an image, as the C interface describes them.
std::vector<splaypix_tile> DescribeTiles(Rect block, const BlockTrace& trace);

}  // namespace splaypix::core
