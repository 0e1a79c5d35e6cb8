#pragma once

#include "codec/bands/samples.h"
#include "codec/base/bytes.h"

namespace splaypix::core::bands {

// Gives each code of a band whose byte in `holes` is not 0 the mean of the others in the smallest
// square of the Hilbert curve that has any. That leaves no cliff, and large holes flat.
void FillHoles(ByteSpan holes, uint32_t band, Codes& codes);

}  // namespace splaypix::core::bands
