// The entropy stage of one slice: it takes or gives the letters of all the slice's walks.
#pragma once

#include "codec/base/bytes.h"
#include "codec/photo/lanes/lanes.h"
#include "codec/photo/lanes/tile_group.h"

namespace splaypix::core {

class EntropyStage : public LetterExchange {
 public:
  // Comes before each walk.
  virtual void StartGroup(const TileGroup& /*group*/) {}
};

class EntropyEncoder : public EntropyStage {
 public:
  virtual Bytes Finish() = 0;
};

}  // namespace splaypix::core
