// Learns which colours an image uses, as it is being coded.
//
// Film scans, decoded JPEGs and edited photographs use only some of the colours that the predictor
// thinks likely. Each colour has a tally of how often it came and how often it was expected to, and
// the ratio of the two scales its chance. So nothing is stored, and an image without such gaps
// loses nothing. Samples have at most 8 bits.
//
// Specification: docs/spec/photo-coder.md, "Colour memory".
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "codec/base/compiler.h"

namespace splaypix::core {

// How often a value came, in the low half, and how often it was expected to; both in 256ths.
using Tally = uint32_t;

// The memory weighs this many values around a prediction, side by side in SIMD lanes.
inline constexpr int kCandidates = 16;

// One sample's candidates, from the lowest value up. The *rest* stands for all other values.
struct Candidates {
  static constexpr int kRest = kCandidates;

  // The candidates' weights together, up to but without `place`, which is at most kRest.
  uint32_t Before(int place) const { return place == 0 ? 0 : Through(place - 1); }
  uint32_t Through(int place) const { return quarter_starts[place / 4] + sums[place]; }
  uint32_t Weight(int place) const { return Through(place) - Before(place); }
  uint32_t total() const { return Through(kRest); }

  // Given. The counts are those of the splay tree.
  alignas(64) std::array<uint32_t, kCandidates> counts;
  uint32_t rest_count, all_counts;
  int first_value;
  Tally *colours, *hues;  // from the first value on; a grey plane has no hues

  // Set by ScaleCounts(). `sums` start anew with each quarter, and the rest is a fifth quarter.
  alignas(64) std::array<uint32_t, kCandidates> by_hue;
  std::array<uint32_t, kCandidates + 1> sums;
  std::array<uint32_t, kCandidates / 4 + 1> quarter_starts;
  uint32_t all_by_hue;

  int came;  // the place that Learn() is told of
};

// `pseudocount`, from 1 to 4096, is added to both halves of a colour's tally. Values above `maxval`
// or below 0 get no weight. The total is below 2^26.
void ScaleCounts(std::span<Candidates> samples, uint32_t pseudocount, uint32_t maxval);
void Learn(std::span<const Candidates> samples);

class ColourMemory {
 public:
  // Points the candidates at their tallies, given the pixel's earlier samples: none, green, or
  // green and red.
  void Locate(int guides, uint8_t green, uint8_t red, Candidates& sample) {
    // Further out, all the values are impossible, and any tallies will do.
    const int place = std::clamp(sample.first_value + kCandidates, 0, 256 + kCandidates);
    sample.colours = &OfColour(guides, green, red)[place];
    // The differences from green are learnt much sooner.
    Hues& hues = guides == 1 ? red_hues_ : blue_hues_[static_cast<uint8_t>(red - green)];
    sample.hues = guides == 0 ? nullptr : &hues[place + 255 - green];
    Prefetch(sample.colours);
    Prefetch(sample.colours + kCandidates - 1);
  }

 private:
  using Colours = std::array<Tally, 256 + 2 * kCandidates>;
  using Hues = std::array<Tally, 511 + 2 * kCandidates>;

  Colours& OfColour(int guides, uint8_t green, uint8_t red) {
    if (guides < 2) return reds_[green];
    Colours*& blues = blues_[green << 8 | red];
    if (blues == nullptr) blues = &made_.emplace_back();
    return *blues;
  }

  std::vector<Colours> reds_{256};  // or, in a grey image, the first holds the greys
  std::vector<Colours*> blues_{65536};
  std::deque<Colours> made_;
  Hues red_hues_{};
  std::vector<Hues> blue_hues_{256};
};

}  // namespace splaypix::core
