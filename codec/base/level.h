#pragma once

#include <cstdint>

namespace splaypix::core {

// How much time to spend on making the file small.
enum class Level : uint8_t { kFast, kDefault, kMax };

}  // namespace splaypix::core
