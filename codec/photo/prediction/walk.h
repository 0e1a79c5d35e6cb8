// The heart of the photo coder: one plane of up to kLanes tiles, along the Hilbert curve.
//
// At each step the network predicts a value and a spread from the known neighbours, the adaptive
// filter corrects the value, and the two give a Markov state and a letter. Encoder, decoder and
// trainer all run this one walk, so they cannot drift apart.
//
// Specification: docs/spec/photo-coder.md, "One step".
#pragma once

#include <array>
#include <memory>

#include "codec/photo/lanes/lanes.h"
#include "codec/photo/models/kernel_tables.h"

namespace splaypix::core {

enum class Direction { kEncode, kDecode };

struct PlaneWalk {
  LaneTiles tiles;
  const KernelTables& tables;
  Direction direction;
  // Its values are given when encoding and written when decoding. The rest is always written, as
  // are the values of pixels outside the tiles.
  Plane& plane;
  int16_t first_value;  // the prediction at step 0
  int role;
  std::array<const Plane*, kMaxGuides> guides;  // at least `guide_reach` steps ahead
  bool shows_signals;
};

// For each step in turn: Predict(), then a stage's Exchange(), then Learn().
class PlaneWalker {
 public:
  virtual ~PlaneWalker() = default;
  virtual void Predict(int index) = 0;
  virtual void Learn() = 0;
  // Whether a step is mostly waiting for its own results, so that the walks of several planes are
  // faster in turns. Longer steps would only crowd each other out of the caches.
  virtual bool GainsFromOverlap() const = 0;
  Step& step() { return step_; }

 protected:
  Step step_;
};

std::unique_ptr<PlaneWalker> MakePlaneWalker(const PlaneWalk& walk);

}  // namespace splaypix::core
