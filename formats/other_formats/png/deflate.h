// Deflates pieces that can be made in parallel and then joined into one stream.
#pragma once

#include "codec/base/bytes.h"

namespace splaypix::core {

enum class PngEffort {
  kFast,   // ISA-L
  kSmall,  // libdeflate
};

// Raw deflate blocks that refer to nothing before them, end on a byte boundary and are not final.
Bytes DeflatePiece(ByteSpan data, PngEffort effort);

}  // namespace splaypix::core
