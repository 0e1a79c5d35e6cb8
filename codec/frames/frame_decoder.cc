#include "codec/base/sample_range.h"
#include "codec/drawn/drawn_coder.h"
#include "codec/frames/frame_codec.h"
#include "codec/frames/holes.h"
#include "codec/frames/motion.h"
#include "codec/frames/squares.h"

namespace splaypix::core::frames {
namespace {

struct Slab {
  Rect place;
  PixelView pixels;
  History& history;
  Workers& workers;
  BlockTrace* trace;  // may be null
};

void DecodeOverPrediction(ByteReader& in, ConstPixelView prediction, const Slab& slab) {
  Stack stack(prediction);
  const size_t first = stack.first_tile(), count = stack.tiles.kinds.size() - first;
  const ByteSpan drawn = in.Take((count + 7) / 8);
  for (size_t tile = 0; tile < count; ++tile) {
    if ((drawn[tile / 8] >> tile % 8 & 1) != 0) stack.tiles.kinds[first + tile] = TileKind::kDrawn;
  }
  std::vector<uint32_t> bits(first + count);
  DecodeDrawn(in.rest(), stack.tiles, slab.history.reference.palette(), stack.block(),
              slab.trace != nullptr ? &bits : nullptr, &slab.workers);
  CopyPixels(stack.slab(), slab.pixels);
  for (size_t tile = 0; slab.trace != nullptr && tile < count; ++tile) {
    slab.trace->tiles.kinds[tile] = stack.tiles.kinds[first + tile];
    slab.trace->tile_bits[tile] = bits[first + tile];
  }
}

void DecodeFilled(SlabMethod method, ByteReader& in, ConstPixelView prediction, const Slab& slab) {
  History& history = slab.history;
  switch (method) {
    case SlabMethod::kBlock:
      return DecodeBlock(in.rest(), history.reference.palette(), slab.pixels, slab.workers,
                         slab.trace);
    case SlabMethod::kCopy:
      return CopyPixels(prediction, slab.pixels);
    case SlabMethod::kDrawn:
      return DecodeOverPrediction(in, prediction, slab);
    case SlabMethod::kDifference:
      DecodeBlock(in.rest(), {}, slab.pixels, slab.workers, slab.trace);
      return AddBack(prediction, slab.pixels);
    case SlabMethod::kChanges:
      if (!history.reference.indexed()) ThrowDamaged("changes are coded only for indices");
      if (!history.change_model) history.change_model.emplace();
      return DecodeChanges(in.rest(), {history.reference, slab.place, prediction}, slab.pixels,
                           *history.change_model,
                           slab.trace != nullptr ? &slab.trace->tile_bits : nullptr);
  }
  throw Error(Fault::kUnsupported, "unknown slab method");
}

void MarkCopies(ConstPixelView beneath, ConstPixelView prediction, const Slab& slab) {
  BlockTrace& trace = *slab.trace;
  trace.tile_transforms.resize(trace.tiles.kinds.size());
  for (size_t tile = 0; tile < trace.tiles.kinds.size(); ++tile) {
    const Rect area = trace.tiles.Bounds(tile);
    const ConstPixelView own = slab.pixels.Crop(area);
    trace.tile_transforms[tile] |= SamePixels(own, beneath.Crop(area))      ? kUnchangedTile
                                   : SamePixels(own, prediction.Crop(area)) ? kMovedTile
                                                                            : kPredictedTile;
  }
}

void DecodeSlab(ByteSpan data, const std::optional<Hole>& hole, const Slab& slab) {
  ByteReader in(data);
  const uint8_t first = in.Byte();
  if (first >= 2 * kHasMask) throw Error(Fault::kUnsupported, "unknown slab flag");
  const auto method = static_cast<SlabMethod>(first & kMethodMask);
  const bool has_mask = (first & kHasMask) != 0;
  if (has_mask && !hole) ThrowDamaged("a frame without holes has a mask");
  const Motion motion =
      (first & kHasMotion) != 0 ? DecodeMotion(in.Take(in.Varint()), slab.place) : Motion();
  const ByteSpan mask = has_mask ? in.Take(in.Varint()) : ByteSpan();

  const PixelBuffer beneath(slab.place.width, slab.place.height, slab.pixels.format);
  slab.history.reference.Fetch(slab.place.x, slab.place.y, beneath.view());
  std::optional<PixelBuffer> moved;
  if (!motion.empty()) {
    moved = CopyOfPixels(beneath.view());
    ApplyMotion(motion, slab.history.reference, slab.place, moved->view());
  }
  const ConstPixelView prediction = (moved ? *moved : beneath).view();
  DecodeFilled(method, in, prediction, slab);
  if (slab.trace != nullptr && method != SlabMethod::kBlock) {
    MarkCopies(beneath.view(), prediction, slab);
  }
  if (has_mask) PunchHoles(mask, slab.pixels, beneath.view(), *hole);
  if (ExceedsMaxval(slab.pixels)) ThrowDamaged("a sample is above the maxval");
}

}  // namespace

void DecodeFrame(ByteSpan data, Rect place, PixelView pixels, const std::optional<Hole>& hole,
                 History& history, Workers& workers, const SlabListener& listener) {
  const std::vector<Rect> slabs = SlabsOf(place.width, place.height);
  ByteReader in(data);
  for (const Rect& slab : slabs) {
    const Rect on_canvas{place.x + slab.x, place.y + slab.y, slab.width, slab.height};
    BlockTrace trace = BlockTrace::Blank(slab.width, slab.height);
    DecodeSlab(&slab == &slabs.back() ? in.rest() : in.Take(in.Varint()), hole,
               {on_canvas, pixels.Crop(slab), history, workers, listener ? &trace : nullptr});
    if (listener) listener(on_canvas, trace);
  }
  history.reference.Store(place, pixels, hole);
}

}  // namespace splaypix::core::frames
