// PNG's five row filters.
#pragma once

#include <cstddef>
#include <cstdint>

namespace splaypix::core {

enum class RowFilter : uint8_t { kNone, kSub, kUp, kAverage, kPaeth };

// A row to filter. Both rows are preceded in memory by `pixel_bytes` zeros.
struct RowPair {
  const uint8_t* row;
  const uint8_t* above;
  size_t size, pixel_bytes;
};

void ApplyFilter(RowFilter filter, const RowPair& rows, uint8_t* out);

// The filter with the smallest sum of absolute residuals. Overwrites a row's worth of `scratch`.
RowFilter ChooseFilter(const RowPair& rows, uint8_t* scratch);

}  // namespace splaypix::core
