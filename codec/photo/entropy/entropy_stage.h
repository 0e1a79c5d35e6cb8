// The entropy stage of one unit: it takes or gives the letters of all the unit's walks.
#pragma once

#include "codec/base/bytes.h"
#include "codec/photo/lanes/lanes.h"
#include "codec/photo/lanes/tile_group.h"

namespace splaypix::core {

class UnitPort : public LetterPort {
 public:
  // Comes before each walk.
  virtual void StartGroup(const TileGroup& /*group*/) {}
};

class UnitEncoder : public UnitPort {
 public:
  virtual Bytes Finish() = 0;
};

}  // namespace splaypix::core
