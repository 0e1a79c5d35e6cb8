// The sample values that an image uses, where they are sparse: 8 bits stored as 16, 12 bits shifted
// up, stretched contrast. Coding their ranks instead closes the gaps.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "codec/base/bytes.h"

namespace splaypix::core {

// In rising order.
using ValueTable = std::vector<uint16_t>;

// The values whose count is not 0.
ValueTable UsedValues(std::span<const uint32_t> counts);

// About how many bits the ranks save on samples with these counts, less what the table costs.
int64_t BitsSavedByRanks(std::span<const uint32_t> counts);

void WriteValueTable(const ValueTable& table, Bytes& out);
// Never empty.
ValueTable ReadValueTable(ByteReader& in, uint32_t maxval);

}  // namespace splaypix::core
