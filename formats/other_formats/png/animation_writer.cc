#include <algorithm>

#include "formats/container/animation.h"
#include "formats/other_formats/common/byte_order.h"
#include "formats/other_formats/common/reading.h"
#include "formats/other_formats/png/image_data.h"
#include "formats/other_formats/png/png_writer.h"

namespace splaypix::core {
namespace {

// Writes an image's chunks in order, and the animation's where they stood among them.
class AnimationWriter {
 public:
  AnimationWriter(const Image& image, PngEffort effort, Workers& workers, const ByteSink& sink)
      : image_(image),
        animation_(*image.animation),
        effort_(effort),
        workers_(workers),
        sink_(sink) {
    const std::vector<Chunk>& chunks = image.info.chunks;
    before_pixels_ = std::ranges::find_if(chunks, &Chunk::after_pixels) - chunks.begin();
  }

  void Write(const Progress& progress) {
    ProgressMeter meter(progress, animation_.frames.size());
    WritePngStart(image_.info, sink_);
    if (animation_.starts_with_image) {
      WriteChunksBefore(std::min(animation_.frames[0].chunks_before, before_pixels_));
      WriteControl(animation_.frames[0]);
    }
    WriteChunksBefore(before_pixels_);
    WritePixels(image_, false);
    const FrameStream next = animation_.open(workers_);
    for (size_t i = animation_.first_own_frame(); i < animation_.frames.size(); ++i) {
      WriteChunksBefore(animation_.frames[i].chunks_before);
      WriteControl(animation_.frames[i]);
      WritePixels(next(), true);
      meter.Advance(1);
    }
    WriteChunksBefore(image_.info.chunks.size());
    WritePngEnd(image_.info, sink_);
  }

 private:
  void WriteChunksBefore(uint64_t end) {
    const std::vector<Chunk>& chunks = image_.info.chunks;
    for (;; ++written_) {
      if (!has_summary_ && written_ >= std::min(animation_.chunks_before, before_pixels_)) {
        Bytes summary;
        AppendBigEndian(summary, animation_.frames.size());
        AppendBigEndian(summary, animation_.plays);
        WritePngChunk("acTL", summary, sink_);
        has_summary_ = true;
      }
      if (written_ >= std::min<uint64_t>(end, chunks.size())) return;
      WriteKeptChunk(chunks[written_], sink_);
    }
  }

  void WriteNumbered(std::string_view type, ByteSpan data) {
    WriteNumberedPngChunk(type, sequence_++, data, sink_);
  }

  void WriteControl(const FrameControl& control) {
    const Rect bounds = control.bounds;
    Bytes data;
    for (const uint32_t n : {bounds.width, bounds.height, bounds.x, bounds.y})
      AppendBigEndian(data, n);
    AppendBigEndian(data, control.delay_numerator, 2);
    AppendBigEndian(data, control.delay_denominator, 2);
    data.push_back(static_cast<uint8_t>(control.disposal));
    data.push_back(control.blends ? 1 : 0);
    WriteNumbered("fcTL", data);
  }

  void WritePixels(const Image& frame, bool numbered) {
    WriteImageData(frame.view(), image_.info.indexed, IsInterlacedPng(image_.info), effort_,
                   workers_, [&](ByteSpan piece) {
                     numbered ? WriteNumbered("fdAT", piece) : WritePngChunk("IDAT", piece, sink_);
                   });
  }

  const Image& image_;
  const Animation& animation_;
  PngEffort effort_;
  Workers& workers_;
  const ByteSink& sink_;
  uint64_t before_pixels_, written_ = 0;  // numbers of chunks
  uint32_t sequence_ = 0;
  bool has_summary_ = false;
};

}  // namespace

void WriteAnimatedPng(const Image& image, PngEffort effort, Workers& workers, const ByteSink& sink,
                      const Progress& progress) {
  if (image.animation->own_palettes) ThrowUnsupportedFile("PNG has one palette for all frames");
  AnimationWriter(image, effort, workers, sink).Write(progress);
}

}  // namespace splaypix::core
