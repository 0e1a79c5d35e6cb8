#pragma once

#include <functional>

#include "codec/base/bytes.h"

namespace splaypix::core {

// Takes a file's bytes piece by piece, in order.
using FileSink = std::function<void(ByteSpan)>;

}  // namespace splaypix::core
