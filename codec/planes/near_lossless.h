// Near-lossless coding: each colour sample becomes the number of the nearest multiple of
// 2 × near + 1, and those numbers are coded without loss. Alpha is left alone. Coding the result
// again with the same bound changes nothing more, so errors do not add up.
#pragma once

#include <cstdint>

#include "codec/base/pixels.h"

namespace splaypix::core {

void Coarsen(PixelView image, uint32_t near);

// Turns the numbers back into samples.
void Restore(PixelView numbers, uint32_t near);

}  // namespace splaypix::core
