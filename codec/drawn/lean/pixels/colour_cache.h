// The colours that were last sent, in a move-to-front list.
#pragma once

#include <cstdint>
#include <vector>

#include "codec/drawn/lean/patches/tile_window.h"
#include "codec/drawn/recency_list.h"

namespace splaypix::core::drawn::lean {

inline constexpr int kCachedColours = 1024;

// Only a cache with kSearched can Find(). It counts its colours by their hashes, which spares most
// searches for one that is not there.
template <bool kSearched>
class ColourCache {
 public:
  ColourCache() {
    if constexpr (kSearched) counts_[Bucket(0)] = kCachedColours;
  }

  // The first rank that holds the colour, or -1.
  SPLAYPIX_HOT int Find(Colour colour) const {
    return counts_[Bucket(colour)] > 0 ? list_.Find(colour) : -1;
  }

  SPLAYPIX_HOT Colour MoveToFront(int rank) { return list_.MoveToFront(rank); }

  SPLAYPIX_HOT void Push(Colour colour) {
    if constexpr (kSearched) {
      --counts_[Bucket(list_[kCachedColours - 1])];
      ++counts_[Bucket(colour)];
    }
    list_.Push(colour);
  }

 private:
  static constexpr int kBucketBits = 14;
  static size_t Bucket(Colour colour) { return Hash(0, colour) >> (32 - kBucketBits); }

  RecencyList<Colour, kCachedColours> list_;
  std::vector<uint16_t> counts_ = std::vector<uint16_t>(kSearched ? 1 << kBucketBits : 0);
};

}  // namespace splaypix::core::drawn::lean
