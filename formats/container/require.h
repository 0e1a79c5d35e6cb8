#pragma once

#include "codec/base/error.h"

namespace splaypix::core {

// Checks what a caller has to get right.
inline void Require(bool condition, const char* complaint) {
  if (!condition) throw Error(Fault::kInvalidArgument, complaint);
}

}  // namespace splaypix::core
