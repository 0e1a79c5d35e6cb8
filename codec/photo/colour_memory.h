// Learns which colours an image uses, as it is being coded.
//
// Film scans, decoded JPEGs and edited photographs use only some of the colours that the predictor
// thinks likely. Each colour has a tally of how often it came and how often it was expected to, and
// the ratio of the two scales its chance. So nothing is stored, and an image without such gaps
// loses nothing. Samples have at most 8 bits.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <deque>
#include <vector>

namespace splaypix::core {

// Both in 256ths.
struct Tally {
  static constexpr uint32_t kOne = 256, kLimit = 64 * kOne;

  // (seen + doubt) / (expected + doubt) in 256ths, at most 16. `doubt` is 32 to kMaxDoubt.
  static constexpr uint32_t kMaxDoubt = 16 * kOne;
  uint32_t Ratio(uint32_t doubt) const {
    return std::min(((seen + doubt) * kReciprocals[(expected + doubt) / 16]) >> 12, 16 * kOne);
  }

  // `chance` is at most kOne.
  void Update(uint32_t chance, bool came) {
    const uint32_t new_seen = seen + (came ? kOne : 0), new_expected = expected + chance;
    const int forget = (new_seen | new_expected) >= kLimit ? 1 : 0;
    seen = static_cast<uint16_t>(new_seen >> forget);
    expected = static_cast<uint16_t>(new_expected >> forget);
  }

  uint16_t seen = 0, expected = 0;

 private:
  static constexpr auto kReciprocals = [] {
    std::array<uint16_t, (kLimit + kMaxDoubt) / 16 + 1> table{};
    for (size_t i = 1; i < table.size(); ++i) table[i] = 131072 / (2 * i + 1);
    return table;
  }();
};

// By the value of the sample being coded, modulo 256.
using Tallies = std::array<Tally, 256>;

class ColourMemory {
 public:
  // The tallies of the colours that have these earlier samples: none, green, or green and red.
  Tallies& OfColour(int guides, uint8_t green, uint8_t red) {
    if (guides == 0) return greens_;
    if (guides == 1) return reds_[green];
    Tallies*& blues = blues_[green << 8 | red];
    if (blues == nullptr) blues = &made_.emplace_back();
    return *blues;
  }

  // The same for the differences from green, which are learnt much sooner. `guides` is 1 or 2.
  Tallies& OfHue(int guides, uint8_t green, uint8_t red) {
    return guides == 1 ? red_hues_ : blue_hues_[static_cast<uint8_t>(red - green)];
  }

 private:
  Tallies greens_, red_hues_;
  std::vector<Tallies> reds_{256}, blue_hues_{256};
  std::vector<Tallies*> blues_{65536};
  std::deque<Tallies> made_;
};

}  // namespace splaypix::core
