#pragma once

#include "codec/base/pixels.h"

namespace splaypix::core {

// Whether any sample is above the maxval of its format.
bool ExceedsMaxval(ConstPixelView pixels);

}  // namespace splaypix::core
