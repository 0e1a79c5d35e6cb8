// Orders a palette's entries by their distance from a predicted colour.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <span>

#include "codec/drawn/colour_space.h"

namespace splaypix::core::drawn {

class PaletteRanks {
 public:
  // At most 256 entries.
  explicit PaletteRanks(PaletteSpan palette);

  int size() const { return size_; }
  uint32_t Colour(uint32_t index) const { return colours_[index & 255]; }

  // Entries count as further away until they have been used a few times.
  void NoteUse(uint32_t index) { strangeness_[index & 255] /= 2; }

  // Ranks by the distance from `target`, then by index. The excluded indices come last.
  void Aim(const Samples& target, std::span<const uint32_t> excluded);
  // Both are below size().
  int RankOf(int index) const;
  int IndexAt(int rank) const;

 private:
  int CountBelow(int16_t distance, int end) const;

  int size_;
  std::array<uint32_t, 256> colours_{};
  std::array<std::array<int16_t, 256>, kPlanes> planes_{};
  std::array<int16_t, 256> strangeness_{}, distances_{};
};

}  // namespace splaypix::core::drawn
