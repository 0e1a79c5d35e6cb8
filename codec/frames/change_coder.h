// The coder for indices that change here and there, as when each frame is dithered anew.
//
// Squares that equal the prediction are skipped. In the others, each pixel says whether it changed.
// One that did most often goes back to the index that it had before, or takes one from nearby, so
// those are ranked and only the rank is coded. Unlike the block coders it goes on learning from
// frame to frame, which lets it afford many states.
//
// Specification: docs/spec/animation.md, "Changes".
#pragma once

#include <vector>

#include "codec/base/bytes.h"
#include "codec/entropy/splay_counts.h"
#include "codec/frames/reference.h"

namespace splaypix::core::frames {

struct ChangeModel {
  static constexpr int kRanks = 8;  // and one more letter for an index that is not among them

  ChangeModel();

  std::vector<SplayCounts<2>> splits, changes;
  std::vector<SplayCounts<kRanks + 1>> ranks;
  std::vector<SplayCounts<16>> high_nibbles, low_nibbles;
  Bytes successions;  // how often each index has given way to each other
};

// A slab of indices, which lies at `place` on the reference's canvas.
struct ChangeJob {
  const Reference& reference;
  Rect place;
  ConstPixelView prediction;
};

Bytes EncodeChanges(const ChangeJob& job, ConstPixelView pixels, ChangeModel& model);

// `tile_bits`, if not null, has an entry for each tile.
void DecodeChanges(ByteSpan data, const ChangeJob& job, PixelView pixels, ChangeModel& model,
                   std::vector<uint32_t>* tile_bits);

}  // namespace splaypix::core::frames
