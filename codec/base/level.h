#pragma once

#include <cstdint>
#include <functional>
#include <utility>

namespace splaypix::core {

// How much time to spend on making the file small. The numbers are those of a file's header; by
// time, tuned comes before max.
enum class Level : uint8_t { kFast, kDefault, kMax, kTuned };

// Told by slow work on a block that `done` of its `total` parts are finished. It may be called on
// any of the working threads, and throws to cancel.
using BlockProgress = std::function<void(uint32_t done, uint32_t total)>;

// What is asked of a block's encoder.
struct Request {
  Request(Level wanted, BlockProgress listener = {})
      : level(wanted), progress(std::move(listener)) {}

  Level level;
  BlockProgress progress;  // may be empty
};

}  // namespace splaypix::core
