// An image coded with the help of those before it: a frame of an animation, or a page of a stack.
//
// A frame is cut into slabs. The reference, moved square by square, predicts each. What is left to
// say goes to the drawn coder, which copies from the prediction; to any block coder, as the
// difference from it; or to the change coder. Where none of these helps, the slab is a block.
//
// Specification: docs/spec/animation.md, "Slabs".
#pragma once

#include <array>
#include <functional>
#include <optional>

#include "codec/block/block_codec.h"
#include "codec/frames/change_coder.h"
#include "codec/frames/reference.h"
#include "codec/frames/slab.h"

namespace splaypix::core::frames {

// Further bits of a trace's tile_transforms.
enum FrameTransform : uint8_t { kUnchangedTile = 16, kMovedTile = 32, kPredictedTile = 64 };

// Told how each slab was coded, and where it lies on the canvas.
using SlabListener = std::function<void(Rect place, const BlockTrace&)>;

// All that both sides remember from frame to frame. Coding a frame also stores it in the reference,
// whose palette the caller sets first.
struct History {
  explicit History(Reference start) : reference(std::move(start)) {}

  Reference reference;
  std::optional<ChangeModel> change_model;  // from its first use on
};

// Trying every method on every slab would be slow, so one that loses clearly sits out a while.
struct TrialRecord {
  struct Method {
    int rest = 0, losses = 0;
    size_t changed_share = 0;  // of the slab on which it last lost
  };
  std::array<Method, kSlabMethods> methods{};
};

// `place` has the size of `pixels`, and may reach outside the canvas.
Bytes EncodeFrame(Rect place, ConstPixelView pixels, const std::optional<Hole>& hole,
                  History& history, TrialRecord& trials, const Request& request, Workers& workers);

// Bad data either throws or gives wrong pixels, none of which is above maxval. After a throw the
// history is of no use.
void DecodeFrame(ByteSpan data, Rect place, PixelView pixels, const std::optional<Hole>& hole,
                 History& history, Workers& workers, const SlabListener& listener = {});

}  // namespace splaypix::core::frames
