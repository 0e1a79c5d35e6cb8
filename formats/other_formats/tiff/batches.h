#pragma once

#include <algorithm>
#include <functional>

#include "codec/base/workers.h"
#include "formats/other_formats/tiff/layout.h"

namespace splaypix::core::tiff {

// Shares a page's segments out among the threads, in batches that are worth setting a codec up for.
inline void ForEachBatch(const Layout& layout, Workers& workers,
                         const std::function<void(uint64_t first, uint64_t end)>& task) {
  constexpr uint64_t kBatchBytes = 1 << 20;
  const uint64_t count = layout.segments(), step = kBatchBytes / layout.SegmentBytes(0) + 1;
  workers.ForEach((count + step - 1) / step,
                  [&](size_t batch) { task(batch * step, std::min(count, (batch + 1) * step)); });
}

}  // namespace splaypix::core::tiff
