// A frame's record: its palette and slabs, and in a key frame first a snapshot of the canvas.
//
// Specification: docs/spec/animation.md, "Frame record".
#pragma once

#include <optional>

#include "codec/frames/frame_codec.h"
#include "formats/container/budget.h"
#include "formats/container/canvas.h"
#include "formats/container/colour_record.h"

namespace splaypix::core {

// A record's first byte.
enum FrameFlag : uint8_t { kKeyFrame = 1, kHasHoles = 2, kNewPalette = 4, kNewAlphas = 8 };

inline bool IsKeyFrame(ByteSpan record) { return !record.empty() && (record[0] & kKeyFrame) != 0; }

// What the records since the last key frame, or since the image, have built up.
class FrameChain {
 public:
  FrameChain(const ImageInfo& image, const Timeline& timeline);

  // `start` is the image or a snapshot.
  void Restart(const ImageInfo& start, ConstPixelView pixels);
  void SetColours(ColourChunks colours);

  const ImageInfo& type() const { return type_; }
  const ColourChunks& colours() const { return colours_; }
  frames::History& history() { return *history_; }
  bool started() const { return history_.has_value(); }
  // The pixel that is wholly transparent, if the frames have one.
  std::optional<frames::Hole> hole() const;

 private:
  ImageInfo type_;
  ColourChunks first_colours_, colours_;
  std::optional<frames::History> history_;
};

class FrameRecordWriter {
 public:
  // `image_bytes` is what the image took. Snapshots are left out where `budget` has no room.
  FrameRecordWriter(const ImageInfo& image, ConstPixelView pixels, const Timeline& timeline,
                    uint64_t image_bytes, uint64_t least_key_distance, Budget& budget);

  // For each frame in turn, from first_own_frame() on.
  Bytes Encode(const Image& frame, const Request& request, Workers& workers);

 private:
  bool WantsKeyFrame() const;
  void AppendSnapshot(const Image& frame, Level level, Workers& workers, Bytes& record);
  void AppendColours(const ImageInfo& frame, Bytes& record);

  const Timeline& timeline_;
  Budget& budget_;
  FrameChain chain_;
  Canvas canvas_;
  frames::TrialRecord trials_;
  size_t next_, frames_since_key_ = 0;
  uint64_t key_bytes_, least_key_distance_, bytes_since_key_ = 0, pixels_since_key_ = 0;
};

struct DecodedFrame {
  Image pixels;
  std::optional<Image> snapshot;  // the canvas that a key frame is drawn on
};

// The chain has been started, unless this is a key frame. After a throw it is of no use.
DecodedFrame ReadFrameRecord(ByteSpan record, const ImageInfo& image, Rect bounds,
                             FrameChain& chain, bool ignore_checksum, Workers& workers,
                             const frames::SlabListener& listener);

}  // namespace splaypix::core
