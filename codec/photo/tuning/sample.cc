#include "codec/photo/tuning/sample.h"

#include <algorithm>

namespace splaypix::core {
namespace {

struct Unobserved final : LetterExchange {
  void Exchange(Step& /*step*/) override {}
};

struct Observed final : LetterExchange {
  Observed(const Plane& walked, const TileSample::Observer& target)
      : plane(walked), observer(target) {}
  void Exchange(Step& step) override { observer(step, plane.value[step.index]); }
  bool WantsSignals() const override { return true; }

  const Plane& plane;
  const TileSample::Observer& observer;
};

}  // namespace

TileSample::TileSample(const PhotoTiles& tiles)
    : tiles_(tiles), group_(tiles.block.format, tiles.transform) {}

void TileSample::Draw(size_t most_groups) {
  const size_t all = tiles_.bounds.size(), count = std::min(all, most_groups * kLanes);
  // One tile from each of `count` equal runs.
  std::vector<size_t> chosen;
  for (size_t run = 0; run < count; ++run) {
    const size_t first = run * all / count, end = (run + 1) * all / count;
    chosen.push_back(first + draws_.Below(static_cast<uint32_t>(end - first)));
  }
  draws_.Shuffle(chosen);
  bounds_.clear();
  scales_.clear();
  for (const size_t tile : chosen) {
    bounds_.push_back(tiles_.bounds[tile]);
    scales_.push_back(tiles_.scales[tile]);
  }
}

int TileSample::Prepare(size_t group, int plane, const KernelTables& tables) {
  const size_t first = group * bounds_.size() / groups();
  const size_t count = (group + 1) * bounds_.size() / groups() - first;
  plane_ = plane;
  group_.Start({&bounds_[first], count}, {&scales_[first], count});
  group_.Load(tiles_.block);
  if (GuideCount(tiles_.block.format.channels, plane) > 0) {
    Unobserved stage;
    group_.WalkPlanes(0, plane, tables, Direction::kEncode, stage);
  }
  return static_cast<int>(count);
}

void TileSample::Walk(const KernelTables& tables, const Observer& observer) {
  Observed stage(group_.plane(plane_), observer);
  group_.WalkPlanes(plane_, plane_ + 1, tables, Direction::kEncode, stage);
}

}  // namespace splaypix::core
