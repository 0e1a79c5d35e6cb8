#include "codec/base/sample_range.h"
#include "formats/container/block_grid.h"
#include "formats/container/checksum.h"
#include "formats/container/frame_record.h"
#include "formats/container/metadata.h"
#include "formats/container/metadata_record.h"
#include "formats/container/require.h"

namespace splaypix::core {
namespace {

// A key frame follows once the frames since the last have taken this many times its bytes, which
// bounds the loss from damage and makes key frames about a ninth of a file.
constexpr uint64_t kKeyBytesFactor = 8;
// It also follows after this many canvases' worth of pixels, which bounds the time to seek.
constexpr uint64_t kKeyCanvases = 256;

}  // namespace

FrameRecordWriter::FrameRecordWriter(const ImageInfo& image, ConstPixelView pixels,
                                     const Timeline& timeline, uint64_t image_bytes,
                                     uint64_t least_key_distance, Budget& budget)
    : timeline_(timeline),
      budget_(budget),
      chain_(image, timeline),
      canvas_(image),
      next_(timeline.first_own_frame()),
      key_bytes_(image_bytes),
      least_key_distance_(least_key_distance) {
  chain_.Restart(image, pixels);
  if (timeline.starts_with_image) canvas_.Draw(timeline.frames[0], image, pixels);
}

bool FrameRecordWriter::WantsKeyFrame() const {
  // Near the end, a key frame would have little left to protect.
  if (4 * (timeline_.frames.size() - next_) < frames_since_key_) return false;
  return bytes_since_key_ >= std::max(kKeyBytesFactor * key_bytes_, least_key_distance_) ||
         pixels_since_key_ >= kKeyCanvases * canvas_.picture().view().pixel_count();
}

void FrameRecordWriter::AppendSnapshot(const Image& frame, Level level, Workers& workers,
                                       Bytes& record) {
  const FrameControl& control = timeline_.frames[next_];
  const Image& picture = canvas_.picture();
  const BlockGrid grid{picture.info.width, picture.info.height};
  canvas_.Dispose();
  const bool hides_all =
      Clip(control.bounds, picture.info) == Rect{0, 0, grid.width, grid.height} &&
      control.disposal != Disposal::kRestore && (!control.blends || !HasTransparency(frame.info));
  if (hides_all) canvas_.Reset();
  const std::optional<Image> indices =
      frame.info.indexed ? ToIndices(picture.view()) : std::nullopt;
  const Image& snapshot = indices ? *indices : picture;
  const std::vector<Rgba> palette = Palette(snapshot.info);
  AppendColourRecord(record, ColourChunksOf(snapshot.info));
  for (uint64_t block = 0; block < grid.count(); ++block) {
    const Bytes coded =
        EncodeBlock(snapshot.view().Crop(grid.Bounds(block)), palette, level, workers);
    AppendString(record, coded);
  }
  AppendChecksum(record, PixelChecksum(snapshot.view()));
  chain_.Restart(snapshot.info, snapshot.view());
  trials_ = {};
}

void FrameRecordWriter::AppendColours(const ImageInfo& frame, Bytes& record) {
  const ColourChunks colours = ColourChunksOf(frame);
  if (colours == chain_.colours()) return;
  ColourChunks news;
  if (colours.palette != chain_.colours().palette) {
    record[0] |= kNewPalette;
    news.palette = colours.palette;
  }
  if (colours.transparency != chain_.colours().transparency) {
    record[0] |= kNewAlphas;
    news.transparency = colours.transparency;
  }
  AppendColourRecord(record, news);
  chain_.SetColours(colours);
}

Bytes FrameRecordWriter::Encode(const Image& frame, const Request& request, Workers& workers) {
  const FrameControl& control = timeline_.frames[next_];
  Require(frame.info.width == control.bounds.width && frame.info.height == control.bounds.height &&
              frame.info.format == chain_.type().format &&
              frame.samples.size() == frame.row_bytes() * frame.info.height,
          "a frame does not match its description");
  Require(!ExceedsMaxval(frame.view()), "a sample is above the image's maxval");
  Bytes record{0};
  const bool is_key = WantsKeyFrame() && budget_.HasRoomForSnapshot(canvas_.picture().info);
  if (is_key) {
    budget_.SpendSnapshot(canvas_.picture().info);
    record[0] |= kKeyFrame;
    AppendSnapshot(frame, request.level, workers, record);
  }
  AppendColours(frame.info, record);
  // Transparency means "as before" only where the frame before is still there, and stays.
  const bool overlays = control.blends && control.disposal != Disposal::kRestore && next_ > 0 &&
                        timeline_.frames[next_ - 1].disposal == Disposal::kKeep;
  const std::optional<frames::Hole> hole = overlays ? chain_.hole() : std::nullopt;
  if (hole) record[0] |= kHasHoles;
  Append(record, frames::EncodeFrame(control.bounds, frame.view(), hole, chain_.history(), trials_,
                                     request, workers));
  AppendChecksum(record, PixelChecksum(frame.view()));

  canvas_.Draw(control, frame.info, frame.view());
  ++next_;
  if (is_key) key_bytes_ = record.size();
  bytes_since_key_ = is_key ? 0 : bytes_since_key_ + record.size();
  pixels_since_key_ = is_key ? 0 : pixels_since_key_ + frame.view().pixel_count();
  frames_since_key_ = is_key ? 0 : frames_since_key_ + 1;
  return record;
}

}  // namespace splaypix::core
