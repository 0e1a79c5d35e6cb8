#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <mutex>

#include "codec/base/error.h"

namespace splaypix::core {

// Told how many pixels are done, at the start, after each block and during slow ones. It may be
// called on any of the working threads, but on one at a time. Returning false cancels the work with
// Fault::kCancelled.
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

// One block's share of a meter. It only moves forward, however the block's coders count.
class BlockMeter {
 public:
  BlockMeter(ProgressMeter& meter, uint64_t pixels) : meter_(meter), pixels_(pixels) {}

  // Stays short of the whole block, which only Finish() reports.
  void Reach(uint32_t done, uint32_t total) { MoveTo((pixels_ - 1) * done / total); }
  void Finish() { MoveTo(pixels_); }

 private:
  void MoveTo(uint64_t pixels) {
    const std::lock_guard lock(mutex_);
    const uint64_t step = std::max(pixels, reported_) - reported_;
    reported_ += step;
    meter_.Advance(step);
  }

  ProgressMeter& meter_;
  uint64_t pixels_;
  uint64_t reported_ = 0;
  std::mutex mutex_;
};

}  // namespace splaypix::core
