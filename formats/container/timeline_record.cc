#include "formats/container/timeline_record.h"

#include "formats/container/header.h"
#include "formats/container/metadata_record.h"
#include "formats/container/require.h"
#include "formats/container/sections.h"

namespace splaypix::core {
namespace {

// The timeline's flags.
constexpr unsigned kImageApart = 1, kOwnPalettes = 2;
// A frame's flags, above its disposal.
constexpr unsigned kDisposalMask = 3, kBlends = 4, kNewBounds = 8, kNewDelay = 16, kNewChunks = 32;

FrameControl BeforeTheFirst(const ImageInfo& image) { return {{0, 0, image.width, image.height}}; }

bool TypeFits(const Timeline& timeline, const ImageInfo& image) {
  if (timeline.frames.empty()) return false;
  if (timeline.starts_with_image && timeline.frames[0].bounds != BeforeTheFirst(image).bounds) {
    return false;
  }
  return !timeline.own_palettes || image.format == SampleFormat{image.indexed ? 1 : 4, 255};
}

bool BoundsFit(Rect bounds, const Timeline& timeline, const ImageInfo& image) {
  const uint32_t width = timeline.own_palettes ? kMaxImageSide : image.width;
  const uint32_t height = timeline.own_palettes ? kMaxImageSide : image.height;
  return bounds.width > 0 && bounds.height > 0 && uint64_t{bounds.x} + bounds.width <= width &&
         uint64_t{bounds.y} + bounds.height <= height;
}

void AppendControl(Bytes& list, const FrameControl& frame, const FrameControl& last) {
  const bool new_bounds = frame.bounds != last.bounds;
  const bool new_delay = frame.delay_numerator != last.delay_numerator ||
                         frame.delay_denominator != last.delay_denominator;
  const bool new_chunks = frame.chunks_before != last.chunks_before;
  list.push_back(static_cast<unsigned>(frame.disposal) | (frame.blends ? kBlends : 0) |
                 (new_bounds ? kNewBounds : 0) | (new_delay ? kNewDelay : 0) |
                 (new_chunks ? kNewChunks : 0));
  if (new_bounds) {
    const Rect bounds = frame.bounds;
    for (const uint32_t n : {bounds.x, bounds.y, bounds.width, bounds.height})
      AppendVarint(list, n);
  }
  if (new_delay)
    AppendVarint(list, frame.delay_numerator), AppendVarint(list, frame.delay_denominator);
  if (new_chunks) AppendVarint(list, frame.chunks_before);
}

// Changes the last frame's control into the next one's.
void ReadControl(ByteReader& list, FrameControl& frame) {
  const unsigned flags = list.Byte();
  if (flags >= 2 * kNewChunks || (flags & kDisposalMask) == 3)
    ThrowNewerVersion("unknown frame field");
  frame.disposal = static_cast<Disposal>(flags & kDisposalMask);
  frame.blends = (flags & kBlends) != 0;
  const auto side = [&] { return static_cast<uint32_t>(list.Varint(kMaxImageSide)); };
  if ((flags & kNewBounds) != 0) frame.bounds = {side(), side(), side(), side()};
  if ((flags & kNewDelay) != 0) {
    frame.delay_numerator = static_cast<uint16_t>(list.Varint(UINT16_MAX));
    frame.delay_denominator = static_cast<uint16_t>(list.Varint(UINT16_MAX));
  }
  if ((flags & kNewChunks) != 0) frame.chunks_before = list.Varint();
}

}  // namespace

Bytes EncodeTimelineRecord(const Timeline& timeline, const ImageInfo& image, Budget& budget) {
  Require(TypeFits(timeline, image), "the animation does not fit its image");
  Bytes list;
  AppendVarint(list, (timeline.starts_with_image ? 0 : kImageApart) |
                         (timeline.own_palettes ? kOwnPalettes : 0));
  AppendVarint(list, timeline.plays);
  AppendVarint(list, timeline.chunks_before);
  FrameControl last = BeforeTheFirst(image);
  for (size_t i = 0; i < timeline.frames.size(); ++i) {
    const FrameControl& frame = timeline.frames[i];
    Require(BoundsFit(frame.bounds, timeline, image), "a frame is empty or outside the image");
    if (i >= timeline.first_own_frame()) budget.SpendFrame(frame.bounds, image);
    AppendControl(list, frame, last);
    last = frame;
  }
  budget.SpendMetadata(list.size());
  return PackList(list);
}

Timeline ReadTimelineRecord(ByteSpan record, const ImageInfo& image, Budget& budget) {
  ByteReader in(record);
  Bytes inflated;
  ByteReader list(UnpackList(in, budget, inflated));
  const uint64_t flags = list.Varint();
  if (flags >= 2 * kOwnPalettes) ThrowNewerVersion("unknown kind of animation");
  Timeline timeline;
  timeline.starts_with_image = (flags & kImageApart) == 0;
  timeline.own_palettes = (flags & kOwnPalettes) != 0;
  timeline.plays = static_cast<uint32_t>(list.Varint(UINT32_MAX));
  timeline.chunks_before = list.Varint();
  for (FrameControl frame = BeforeTheFirst(image); !list.rest().empty();) {
    ReadControl(list, frame);
    if (!BoundsFit(frame.bounds, timeline, image))
      ThrowDamaged("a frame is empty or outside the image");
    if (timeline.frames.size() >= timeline.first_own_frame())
      budget.SpendFrame(frame.bounds, image);
    timeline.frames.push_back(frame);
  }
  if (!in.rest().empty() || !TypeFits(timeline, image)) {
    ThrowDamaged("the animation does not fit its image");
  }
  return timeline;
}

}  // namespace splaypix::core
