// A model of a deflater's search: "The matcher" in docs/spec/exact.md.
//
// Nearly every deflater links the positions whose first bytes have the same hash into chains, walks
// a chain for a limited number of steps, and takes the longest match, unless the next position has
// a longer one. The matcher does the same, with settings for the limits. With zlib's settings it
// gives zlib's tokens, and with the nearest settings most of another deflater's. It follows the
// tokens that were really sent, so a wrong prediction does not spoil the next.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "codec/base/bytes.h"
#include "formats/exact/deflate/block.h"

namespace splaypix::core::deflate {

// Rows of the table of efforts. 1 to 9 are zlib's levels.
inline constexpr uint32_t kNoMatches = 0, kRunsOnly = 10, kEffortCount = 16;

struct MatcherSettings {
  uint32_t effort = kNoMatches;
  uint32_t hash_bytes = 3;      // or 4
  uint32_t hash_bits = 15;      // 8 to 16
  uint32_t window_bits = 15;    // 9 to 15 leave zlib's margin unused; 16 is all of 2^15
  uint32_t shortest_match = 3;  // to 6
  bool operator==(const MatcherSettings&) const = default;
};

struct Prediction {
  Token token;
  Token longest;  // at this position. It differs from `token` where the next one has a longer.
};

// A way to name a match's distance: among the earlier places where its bytes are found.
struct Repeat {
  uint32_t length;
  bool goes_on;  // whether the byte after the match is the same there too
};

class Matcher {
 public:
  // Ranks are below this. In a run every place fits, and a distance is then cheaper to name.
  static constexpr uint32_t kRanks = 64;

  Matcher(ByteSpan plain, const MatcherSettings& settings);

  size_t position() const { return position_; }

  // Call these two in turn, with the token that was sent, which must lie within the plain text.
  Prediction Predict();
  void Advance(Token token);

  // Passes over a stored block.
  void Skip(size_t size);

  // The following are for a prediction that failed, before Advance().

  bool GoesOn(Token match) const;
  // The rank of `distance` among the places that fit, nearest first, if it is below `ranks`.
  std::optional<uint32_t> RankOf(Repeat repeat, uint32_t distance, uint32_t ranks) const;
  // The inverse. Throws where there is no such place.
  uint32_t DistanceOf(Repeat repeat, uint32_t rank);
  // Counts the search as wasted, and the walk of DistanceOf() or else a whole one. Searches are cut
  // short while too much has been wasted, so that time goes only where a deflater spent it too.
  void ChargeMiss(bool walked_in_vain);

 private:
  struct Effort {
    uint32_t steps;       // along a chain
    uint32_t enough;      // a match of this length ends the search
    uint32_t lazy_below;  // after a shorter match, the next position is searched too
    uint32_t good;        // from this length on, with a quarter of the steps
    uint32_t link_up_to;  // the inside of a longer match joins no chain
  };
  static const std::array<Effort, kEffortCount> kEfforts;

  uint32_t Hash(size_t at) const;
  uint32_t NearestInChain(size_t at) const;
  void Link(size_t begin, size_t end);
  void LinkInside(Token match);
  Token Search(size_t at, uint32_t distance, uint32_t to_beat, uint32_t steps);
  bool Fits(Repeat repeat, uint32_t distance) const;
  uint32_t Allowed(uint32_t steps) const;

  ByteSpan plain_;
  MatcherSettings settings_;
  Effort effort_;
  uint32_t window_, hash_shift_, hash_mask_;
  size_t hashable_end_;          // later positions have too few bytes for a hash
  std::vector<size_t> latest_;   // position, by hash; 0 is none
  std::vector<uint16_t> links_;  // distance to the next in the chain, by position modulo 2^16
  size_t position_ = 0;
  Token deferred_to_;  // the longer match at the next position
  uint32_t nearest_ = 0;
  uint64_t steps_ = 0, wasted_steps_ = 0;  // for this token; in all
};

}  // namespace splaypix::core::deflate
