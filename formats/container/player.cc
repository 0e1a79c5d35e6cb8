#include "formats/container/player.h"

#include <string>
#include <utility>

#include "formats/container/frame_record.h"
#include "formats/container/png_frames.h"
#include "formats/container/require.h"

namespace splaypix::core {
namespace {

DecodedFrame DecodeStored(const SpzReader& reader, size_t image, size_t frame, FrameChain& chain,
                          Workers& workers, const frames::SlabListener& listener = {}) {
  const ByteSpan record = reader.FrameRecord(image, frame);
  try {
    return ReadFrameRecord(record, reader.info(image), reader.timeline(image)->frames[frame].bounds,
                           chain, reader.options().ignore_checksums, workers, listener);
  } catch (const Error& error) {
    if (error.fault() == Fault::kUnsupported) ThrowNewerVersion(error.what());
    if (error.fault() == Fault::kDamaged) ThrowFrameDamaged(frame, error.what());
    throw;
  }
}

// Frames are predicted from all of the image, so salvage cannot do without a block of it.
Image WholeImage(const SpzReader& reader, size_t image, Workers& workers,
                 const DecodeOptions& options = {}) {
  LostBlocks lost;
  Image whole = reader.DecodeImage(image, workers, options, &lost);
  if (!lost.empty()) throw Error(Fault::kDamaged, lost[0].cause);
  return whole;
}

}  // namespace

std::shared_ptr<const Animation> StoredAnimation(const SpzReader& reader, size_t image) {
  const Timeline& timeline = *reader.timeline(image);
  const auto open = [&reader, &timeline, image](Workers& workers) -> FrameStream {
    const auto chain = std::make_shared<FrameChain>(reader.info(image), timeline);
    return [&reader, &workers, image, chain, next = timeline.first_own_frame()]() mutable {
      if (!chain->started()) {
        const Image start = WholeImage(reader, image, workers);
        chain->Restart(start.info, start.view());
      }
      return DecodeStored(reader, image, next++, *chain, workers).pixels;
    };
  };
  return std::make_shared<Animation>(Animation{timeline, open});
}

Player::Player(const SpzReader& reader, size_t image)
    : reader_(reader), image_(image), timeline_(reader.timeline(image)) {
  if (timeline_ != nullptr) return;
  const ImageInfo& info = reader.info(image);
  in_chunks_ = FramesInChunks(info, reader.options().limits);
  still_.frames = {{{0, 0, info.width, info.height}}};
  still_.plays = 1;
  timeline_ = in_chunks_ ? in_chunks_.get() : &still_;
}

Player::~Player() = default;

size_t Player::StartFor(size_t frame) const {
  const size_t next = shown_ && *shown_ < frame ? *shown_ + 1 : 0;
  while (frame > next && !reader_.IsKeyFrame(image_, frame)) --frame;
  return frame;
}

void Player::Rewind(Workers& workers, const DecodeOptions& options) {
  canvas_->Reset();
  const Image start = WholeImage(reader_, image_, workers,
                                 timeline_->starts_with_image ? options : DecodeOptions{});
  if (timeline_->starts_with_image) canvas_->Draw(timeline_->frames[0], start.info, start.view());
  if (chain_) chain_->Restart(start.info, start.view());
  if (in_chunks_) stream_ = in_chunks_->open(workers);  // which keeps no hold of the workers
}

void Player::Step(size_t frame, Workers& workers, const DecodeOptions& options) {
  if (frame == 0 && !reader_.IsKeyFrame(image_, 0)) Rewind(workers, options);
  if (frame < timeline_->first_own_frame()) return;
  const DecodedFrame decoded =
      chain_ ? DecodeStored(reader_, image_, frame, *chain_, workers, options.trace)
             : DecodedFrame{stream_(), {}};
  if (decoded.snapshot) canvas_->Reset(&*decoded.snapshot);
  canvas_->Draw(timeline_->frames[frame], decoded.pixels.info, decoded.pixels.view());
}

const Image& Player::Show(size_t frame, Workers& workers, const DecodeOptions& options) {
  Require(frame < timeline_->frames.size(), "the animation has no such frame");
  if (shown_ == frame && !options.trace) return canvas_->picture();
  if (!canvas_) canvas_.emplace(reader_.info(image_));
  if (!chain_ && reader_.timeline(image_) != nullptr) {
    chain_ = std::make_unique<FrameChain>(reader_.info(image_), *timeline_);
  }
  const size_t start = StartFor(frame);
  const auto pixels = [&](size_t i) {
    return uint64_t{timeline_->frames[i].bounds.width} * timeline_->frames[i].bounds.height;
  };
  uint64_t total = 0;
  for (size_t i = start; i <= frame; ++i) total += pixels(i);
  ProgressMeter meter(options.progress, total);
  for (size_t i = start; i <= frame; ++i) {
    shown_.reset();
    Step(i, workers, {.trace = i == frame ? options.trace : nullptr});
    shown_ = i;
    meter.Advance(pixels(i));
  }
  return canvas_->picture();
}

}  // namespace splaypix::core
