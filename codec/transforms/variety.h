#pragma once

#include <bit>
#include <cstdint>

namespace splaypix::core {

// Tells whether at least about 16 different numbers were added. A few colours fit any rule by
// chance.
class Variety {
 public:
  void Add(uint64_t number) { seen_ |= uint64_t{1} << (number * 0x9E3779B97F4A7C15 >> 58); }
  bool enough() const { return std::popcount(seen_) >= 16; }

 private:
  uint64_t seen_ = 0;
};

}  // namespace splaypix::core
