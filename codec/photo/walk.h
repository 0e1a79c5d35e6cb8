// The heart of the photo coder: one plane of up to kLanes tiles, along the Hilbert curve.
//
// At each step the network predicts a value and a spread from the known neighbours, the adaptive
// filter corrects the value, and the two give a Markov state and a letter. Encoder, decoder and
// trainer all run this one walk, so they cannot drift apart.
#pragma once

#include <array>

#include "codec/photo/lanes.h"
#include "codec/photo/predictor.h"

namespace splaypix::core {

enum class Direction { kEncode, kDecode };

struct PlaneWalk {
  const Predictor& predictor;
  const LaneTiles& tiles;
  Direction direction;
  // Its values are given when encoding and written when decoding. The rest is always written, as
  // are the values of pixels outside the tiles.
  Plane& plane;
  int16_t first_value;  // the prediction at step 0
  int guide_count;
  std::array<const Plane*, kMaxGuides> guides;  // planes walked before
  LetterPort& port;
};

void WalkPlane(const PlaneWalk& walk);

}  // namespace splaypix::core
