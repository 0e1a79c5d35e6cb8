#pragma once

#include <bit>
#include <cstdint>

namespace splaypix::core {

// One channel of a packed pixel, given by a mask of adjacent bits.
class BitField {
 public:
  BitField() = default;
  explicit BitField(uint32_t mask)
      : shift_(mask == 0 ? 0 : std::countr_zero(mask)), maxval_(mask >> shift_) {}

  uint32_t shift() const { return shift_; }
  uint32_t maxval() const { return maxval_; }

  // The channel, scaled up to the range 0 to `to`. Neither maxval is above 65535.
  uint32_t Of(uint32_t pixel, uint32_t to) const {
    const uint32_t value = pixel >> shift_ & maxval_;
    return maxval_ == to || maxval_ == 0 ? value : (value * to + maxval_ / 2) / maxval_;
  }

 private:
  int shift_ = 0;
  uint32_t maxval_ = 0;
};

}  // namespace splaypix::core
