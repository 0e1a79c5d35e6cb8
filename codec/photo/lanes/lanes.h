// Tiles in lockstep: up to kLanes tiles walk the same Hilbert path, one in each SIMD lane.
#pragma once

#include <array>
#include <cstdint>

#include "codec/base/tiles.h"
#include "codec/photo/models/architecture.h"

namespace splaypix::core {

// Part of the format, whatever the width of the machine's vectors.
inline constexpr int kLanes = 32;
inline constexpr int kSteps = kTileSide * kTileSide;

// Samples are held in 16-bit fixed point, with up to this many bits of fraction. All sums wrap.
inline constexpr int kFractionBits = 6;

// The number of earlier planes that a plane sees: the later colours see the earlier ones.
inline int GuideCount(int channels, int plane) { return channels >= 3 && plane < 3 ? plane : 0; }

// A plane's role picks its networks and priors: a colour's is its number of guides, and alpha has
// one of its own, which only a tuning sets apart from role 0.
inline constexpr int kAlphaRole = kMaxGuides + 1, kRoles = kAlphaRole + 1;
inline int RoleOf(int channels, int plane) {
  return channels % 2 == 0 && plane == channels - 1 ? kAlphaRole : plane;
}
inline int GuidesOfRole(int role) { return role == kAlphaRole ? 0 : role; }

struct alignas(64) LaneValues {
  int16_t& operator[](int lane) { return lanes[lane]; }
  int16_t operator[](int lane) const { return lanes[lane]; }
  int16_t lanes[kLanes];
};

// What is kept of one plane, by step. The extra step stands in for the neighbours of step 0.
struct Plane {
  using Steps = std::array<LaneValues, kSteps + 1>;
  Steps value, residual, spread;
};

// The tile in each lane. A lane without one, from `count` on, has no width.
struct LaneTiles {
  LaneValues width{}, height{};
  LaneValues fraction_bits{};
  int count = 0;
};

// One step of the walk, as the entropy coder (or the trainer) sees it.
struct Step {
  int plane = 0, index = 0;
  int tiles = kLanes;  // the lanes from here on are empty
  LaneValues state;    // the Markov state, or Architecture::States() where the lane has no pixel
  LaneValues letter;   // 0, 1, 2, 3... for a sample 0, +1, -1, +2... from `rounded`; unsigned
  LaneValues rounded;  // the prediction, rounded to a whole sample
  LaneValues flipped;  // -1 where it was rounded up, and the letters count downwards first; else 0

  LaneValues reference;   // the nearest neighbour's value
  LaneValues correction;  // what the adaptive filter adds to the network's prediction
  std::array<LaneValues, kMaxSignals> odd, even;  // complete only for a stage that WantsSignals()
};

// Where letters go when encoding, and come from when decoding.
class LetterExchange {
 public:
  virtual ~LetterExchange() = default;
  // Takes or fills `step.letter`. A lane without a pixel has the letter 0.
  virtual void Exchange(Step& step) = 0;
  // Whether the steps of different planes may come in any order.
  virtual bool KeepsPlanesApart() const { return false; }
  virtual bool WantsSignals() const { return false; }
};

}  // namespace splaypix::core
