#pragma once

#include <cstdint>
#include <functional>
#include <mutex>

#include "codec/base/error.h"

namespace splaypix::core {

// Told how many pixels are done, at the start and after each block. It may be called on any of the
// working threads, but on one at a time. Returning false cancels the work with Fault::kCancelled.
using Progress = std::function<bool(uint64_t done, uint64_t total)>;

// Adds up the work of several threads for a Progress, which may be empty.
class ProgressMeter {
 public:
  ProgressMeter(const Progress& progress, uint64_t total) : progress_(progress), total_(total) {
    Advance(0);
  }

  void Advance(uint64_t pixels) {
    if (!progress_) return;
    const std::lock_guard lock(mutex_);
    done_ += pixels;
    cancelled_ = cancelled_ || !progress_(done_, total_);
    if (cancelled_) throw Error(Fault::kCancelled, "cancelled");
  }

 private:
  const Progress& progress_;
  uint64_t total_;
  uint64_t done_ = 0;
  bool cancelled_ = false;
  std::mutex mutex_;
};

}  // namespace splaypix::core
