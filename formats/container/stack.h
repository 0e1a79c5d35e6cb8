// Which images may use the page before. Specification: docs/spec/samples.md, "Stacks".
#pragma once

#include <cstdint>

#include "formats/container/image.h"

namespace splaypix::core {

// Every so many images one stands alone. That costs an eighth of what the pages before save, and
// bounds both the work for one page and the spread of damage.
inline constexpr uint64_t kMostPagesInChain = 8;

inline bool MayUsePageBefore(uint64_t number) { return number % kMostPagesInChain != 0; }

inline bool AreLikePages(const ImageInfo& a, const ImageInfo& b) {
  return a.width == b.width && a.height == b.height && a.format == b.format &&
         a.indexed == b.indexed && a.bands == b.bands;
}

}  // namespace splaypix::core
