// Runs the product's own integer predictor over fresh training tiles.
#pragma once

#include <functional>

#include "codec/photo/lanes/tile_group.h"
#include "tools/train/tile_source.h"

namespace splaypix::train {

class GroupWalker {
 public:
  // Gets the plane (which is also its number of guides), the step, and the true values.
  using Observer = std::function<void(int, const core::Step&, const core::LaneValues&)>;

  explicit GroupWalker(const TileSource& source);

  // Draws kLanes new tiles, and walks their three planes.
  void Walk(const core::KernelTables& tables, Random& random, const Observer& observer);

 private:
  const TileSource& source_;
  core::Image column_;  // the tiles, one below the other
  std::vector<core::Rect> tiles_;
  std::vector<core::TileScale> scales_;
  core::TileGroup group_;
};

}  // namespace splaypix::train
