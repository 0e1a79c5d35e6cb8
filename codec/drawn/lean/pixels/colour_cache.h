// The colours that were last sent, the latest first. One that comes again moves to the front if it
// is near there. From further back it is entered a second time, so that neither direction ever
// walks far through the list.
#pragma once

#include <array>
#include <cstdint>

#include "codec/drawn/lean/patches/tile_window.h"
#include "codec/drawn/recency_list.h"

namespace splaypix::core::drawn::lean {

inline constexpr int kCachedColours = 2048;
// Twice as many would make pixel art 1% smaller, and nothing else.
inline constexpr int kMovedColours = 128;

// Only a cache with kSearched can Find().
template <bool kSearched>
class ColourCache {
 public:
  ColourCache() {
    if constexpr (kSearched) seen_[Bucket(0)].moving = kMovedColours;
  }

  // A rank that holds the colour, or -1. Far back it misses the few whose hash a later one has.
  SPLAYPIX_HOT int Find(Colour colour) const {
    const Seen& seen = seen_[Bucket(colour)];
    const int near = seen.moving > 0 ? list_.Find(colour, kMovedColours) : -1;
    if (near >= 0) return near;
    const int far = static_cast<uint16_t>(pushes_ - seen.time) % kCachedColours;
    return list_[far] == colour ? far : -1;
  }

  SPLAYPIX_HOT Colour Take(int rank) {
    if (rank < kMovedColours) return list_.MoveToFront(rank);
    const Colour colour = list_[rank];
    Push(colour);
    return colour;
  }

  SPLAYPIX_HOT void Push(Colour colour) {
    list_.Push(colour);
    if constexpr (kSearched) {
      ++seen_[Bucket(colour)].moving;
      Seen& settled = seen_[Bucket(list_[kMovedColours])];
      --settled.moving;
      settled.time = static_cast<uint16_t>(++pushes_ - kMovedColours);
    }
  }

 private:
  // Of the colours with one hash.
  struct Seen {
    uint16_t moving;  // how many are near the front
    uint16_t time;    // of the latest that is not: `pushes_` less its rank
  };

  static constexpr int kBucketBits = 13;
  static size_t Bucket(Colour colour) { return Hash(0, colour) >> (32 - kBucketBits); }

  RecencyList<Colour, kCachedColours> list_;
  std::array<Seen, kSearched ? 1 << kBucketBits : 0> seen_{};
  uint32_t pushes_ = 0;
};

}  // namespace splaypix::core::drawn::lean
