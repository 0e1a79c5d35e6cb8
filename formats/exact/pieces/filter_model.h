// Codes the filter of each row of a PNG: "Filtered rows" in docs/spec/exact.md.
#pragma once

#include <array>
#include <span>

#include "formats/exact/adaptive.h"

namespace splaypix::core {

template <typename Coder>
void CodeFilters(Coder& coder, std::span<uint8_t> filters) {
  constexpr uint8_t kLastFilter = 4;
  std::array<AdaptiveNumber, kLastFilter + 1> after;
  uint8_t last = 0;
  for (uint8_t& filter : filters) last = filter = after[last].Code(coder, filter, kLastFilter);
}

}  // namespace splaypix::core
