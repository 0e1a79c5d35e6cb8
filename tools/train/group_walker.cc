#include "tools/train/group_walker.h"

namespace splaypix::train {
namespace {

struct ObservingPort : core::LetterPort {
  ObservingPort(int plane_index, const core::Plane& cells, const GroupWalker::Observer& target)
      : index(plane_index), plane(cells), observer(target) {}
  void Exchange(core::Step& step) override { observer(index, step, plane.value[step.index]); }

  int index;
  const core::Plane& plane;
  const GroupWalker::Observer& observer;
};

}  // namespace

GroupWalker::GroupWalker(const TileSource& source)
    : source_(source), scales_(core::kLanes), group_({3, 255}, core::ColourTransform::kYuv) {
  column_.info.width = core::kTileSide;
  column_.info.height = core::kTileSide * core::kLanes;
  column_.samples.resize(column_.row_bytes() * column_.info.height);
  for (uint32_t y = 0; y < column_.info.height; y += core::kTileSide) {
    tiles_.push_back({0, y, core::kTileSide, core::kTileSide});
  }
  group_.Start(tiles_, scales_);
}

void GroupWalker::Walk(const core::Predictor& predictor, Random& random, const Observer& observer) {
  for (const core::Rect tile : tiles_) source_.Draw(random, column_.view().Crop(tile));
  group_.Load(column_.view());
  for (int plane = 0; plane < 3; ++plane) {
    ObservingPort port(plane, group_.plane(plane), observer);
    group_.Walk(predictor, plane, core::Direction::kEncode, port);
  }
}

}  // namespace splaypix::train
