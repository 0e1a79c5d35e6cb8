#include "tools/train/group_walker.h"

namespace splaypix::train {
namespace {

struct ObservingPort : core::LetterExchange {
  ObservingPort(const core::TileGroup& tiles, const GroupWalker::Observer& target)
      : group(tiles), observer(target) {}
  void Exchange(core::Step& step) override {
    observer(step.plane, step, group.plane(step.plane).value[step.index]);
  }
  bool WantsSignals() const override { return true; }

  const core::TileGroup& group;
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

void GroupWalker::Walk(const core::KernelTables& tables, Random& random, const Observer& observer) {
  for (const core::Rect tile : tiles_) source_.Draw(random, column_.view().Crop(tile));
  group_.Load(column_.view());
  ObservingPort stage(group_, observer);
  group_.Walk(tables, core::Direction::kEncode, stage);
}

}  // namespace splaypix::train
