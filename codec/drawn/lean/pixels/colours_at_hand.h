// What the context of a pixel's first letter takes from the four colours at hand.
//
// A decoder waits for this at every pixel. So it has no branch, which could not be predicted, and
// no vector, whose way to and from the other registers takes longer than the work.
//
// Specification: docs/spec/lean-coder.md, "Single pixels".
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "codec/drawn/colour_space.h"
#include "codec/drawn/lean/patches/tile_window.h"
#include "codec/drawn/pixel_coder.h"

namespace splaypix::core::drawn::lean {

using ColoursAtHand = std::array<Colour, 4>;

// The place of the first that equals `colour`, or 4.
SPLAYPIX_HOT inline size_t PlaceAmong(const ColoursAtHand& colours, Colour colour) {
  const auto [a, b, c, d] = colours;
  return std::countr_one(Differ(a, colour) + 2 * Differ(b, colour) + 4 * Differ(c, colour) +
                         8 * Differ(d, colour));
}

// colours[place], without the way through memory.
SPLAYPIX_HOT inline Colour Select(const ColoursAtHand& colours, size_t place) {
  const bool odd = place % 2 != 0;
  uint64_t low = colours[0], high = colours[2];
  low ^= (low ^ colours[1]) & (0 - uint64_t{odd});
  high ^= (high ^ colours[3]) & (0 - uint64_t{odd});
  ComputeNow(low);
  ComputeNow(high);
  return static_cast<Colour>(place >= 2 ? high : low);
}

// The detail, from 0 to 2 and times kPatterns, for every difference in green.
class DetailTable {
 public:
  explicit DetailTable(const ColourSpace& space)
      : details_(2 * space.mask() + 1, 2 * kPatterns),
        middle_(&details_[space.mask()]),
        shift_(space.shift(kGreen)),
        mask_(space.mask()) {
    // The differences above which there is some detail, and much.
    constexpr int kSome = 2, kMuch = 16;
    std::fill_n(middle_ - kMuch, 2 * kMuch + 1, kPatterns);
    std::fill_n(middle_ - kSome, 2 * kSome + 1, 0);
  }
  DetailTable(const DetailTable&) = delete;
  DetailTable& operator=(const DetailTable&) = delete;

  SPLAYPIX_HOT size_t Of(const ColoursAtHand& colours) const {
    const auto green = [&](int k) -> ptrdiff_t { return colours[k] >> shift_ & mask_; };
    const uint8_t* const by_green = middle_ - green(0);
    return std::max<size_t>(by_green[green(1)], by_green[green(2)]);
  }

 private:
  std::vector<uint8_t> details_;
  uint8_t* middle_;
  uint8_t shift_;
  uint16_t mask_;
};

}  // namespace splaypix::core::drawn::lean
