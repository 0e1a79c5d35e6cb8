#include "formats/container/writer.h"

#include <algorithm>
#include <condition_variable>
#include <map>
#include <mutex>
#include <utility>
#include <vector>

#include "formats/container/block_grid.h"
#include "formats/container/block_writer.h"
#include "formats/container/frame_record.h"
#include "formats/container/header.h"
#include "formats/container/metadata.h"
#include "formats/container/metadata_record.h"
#include "formats/container/require.h"
#include "formats/container/sections.h"
#include "formats/container/timeline_record.h"

namespace splaypix::core {
namespace {

// Up to this size an image is one section. Above it, sections of their own cost under 0.2% and let
// the pixels survive damage to the metadata.
constexpr size_t kSmallImageBytes = 16384;

void CheckImage(const ImageRef& image, const ColourChunks& colours) {
  const ImageInfo& info = image.info;
  const ConstPixelView& pixels = image.pixels;
  Require(info.width >= 1 && info.height >= 1, "the image has no pixels");
  Require(info.width <= kMaxImageSide && info.height <= kMaxImageSide,
          "a side of the image is longer than 2147483647 pixels");
  if (info.bands) {
    Require(info.bands->valid() && info.format == info.bands->as_bytes(), kRuleOfBands);
    Require(!info.indexed, "an image of such samples cannot have a palette");
    Require(image.animation == nullptr, "an image of such samples cannot be animated");
  } else {
    Require(info.format.channels >= 1 && info.format.channels <= 4, "a pixel has 1 to 4 channels");
  }
  Require(info.format.maxval >= 1 && info.format.maxval <= 65535, "maxval is from 1 to 65535");
  Require(!info.indexed || (info.format.channels == 1 && !info.format.deep() && colours.palette),
          "an indexed image has one channel of up to 8 bits and a palette of 1 to 256 colours");
  Require(pixels.data != nullptr && pixels.width == info.width && pixels.height == info.height &&
              pixels.format == info.format,
          "the pixels do not match the image's description");
}

// An image's records other than its blocks.
struct Preamble {
  Bytes header, metadata, timeline;
  uint32_t near = 0;
  bool last = false;
};

Preamble MakePreamble(const ImageRef& image, const WriteOptions& options, bool more_images,
                      Budget& budget) {
  const ImageInfo& info = image.info;
  Header header;
  header.colours = ColourChunksOf(info);
  CheckImage(image, header.colours);
  Require(!info.bands || !options.classic, "the papers' coders take only grey and RGB images");
  budget.SpendImage(info);
  header.info = {info.width,  info.height,         info.format, info.indexed,
                 info.source, info.source_variant, {},          info.bands};
  header.coding = {options.classic ? BlockCoder::kClassic : BlockCoder::kMain, options.level,
                   options.near};
  header.has_metadata = info.chunks != ImpliedChunks(header.colours);
  header.more_images = more_images;
  header.animated = image.animation != nullptr;

  Preamble preamble;
  preamble.last = !more_images;
  // Moving an index, or a colour to or from the transparent one, would change more than a little.
  // The errors of frames that blend would add up.
  if (info.bands || info.indexed || TransparentColour(info) || header.animated)
    header.coding.near = 0;
  preamble.near = header.coding.near;
  header.coding.near = std::min(header.coding.near + options.earlier_near, 65535U);
  AppendHeader(preamble.header, header);
  if (header.has_metadata) {
    preamble.metadata = EncodeMetadataRecord(info.chunks, header.colours, budget);
  }
  if (header.animated) preamble.timeline = EncodeTimelineRecord(*image.animation, info, budget);
  return preamble;
}

// Makes parts in parallel and hands them on in order, never far ahead of the slowest.
void ProduceInOrder(size_t count, Workers& workers, const std::function<Bytes(size_t)>& produce,
                    const ByteSink& sink) {
  const size_t window = 2 * std::min<size_t>(workers.threads(), BlocksAtOnce(count));
  std::mutex mutex;
  std::condition_variable advanced;
  std::map<size_t, Bytes> waiting;
  size_t next = 0;
  bool failed = false;
  const auto make_part = [&](size_t index) {
    std::unique_lock lock(mutex);
    advanced.wait(lock, [&] { return failed || index < next + window; });
    if (failed) return;
    try {
      lock.unlock();
      Bytes part = produce(index);
      lock.lock();
      waiting.emplace(index, std::move(part));
      for (; !failed && waiting.contains(next); ++next) sink(waiting.extract(next).mapped());
      advanced.notify_all();
    } catch (...) {
      if (!lock.owns_lock()) lock.lock();
      failed = true;
      advanced.notify_all();
      throw;
    }
  };
  workers.ForEach(count, make_part, BlocksAtOnce(count));
}

class FileWriter {
 public:
  FileWriter(const WriteOptions& options, Workers& workers, const ByteSink& sink)
      : options_(options), workers_(workers), sink_(sink), blocks_(options, workers) {}

  void StartProgress(uint64_t pixels) { meter_.emplace(options_.progress, pixels); }

  void WriteImage(uint64_t number, const ImageRef& image, const Preamble& preamble,
                  Budget& budget) {
    const uint64_t start = written_;
    WriteStill(number, image, preamble);
    if (image.animation == nullptr) return;
    FrameRecordWriter frames(image.info, image.pixels, *image.animation, written_ - start,
                             options_.least_key_distance, budget);
    WriteFrames(number, *image.animation, preamble, frames);
  }

 private:
  void WriteFrames(uint64_t number, const Animation& animation, const Preamble& preamble,
                   FrameRecordWriter& frames) {
    Write({SectionKind::kTimeline, number}, preamble.timeline);
    const FrameStream next = animation.open(workers_);
    uint64_t bytes = 0;
    for (size_t i = animation.first_own_frame(); i < animation.frames.size(); ++i) {
      const Image frame = next();
      BlockMeter meter(*meter_, frame.view().pixel_count());
      const Request request(options_.level,
                            [&](uint32_t done, uint32_t total) { meter.Reach(done, total); });
      const Bytes record = frames.Encode(frame, request, workers_);
      meter.Finish();
      Write({SectionKind::kFrame, number, i}, record);
      bytes += record.size();
    }
    if (bytes <= kMostFrameBytesWithoutSpares) return;
    Write({SectionKind::kSpareHeader, number, kSpareIndex}, preamble.header);
    Write({SectionKind::kTimeline, number, kSpareIndex}, preamble.timeline);
  }

  void WriteStill(uint64_t number, const ImageRef& image, const Preamble& preamble) {
    const BlockGrid grid = GridOf(image.info);
    blocks_.StartImage(number, image.info, preamble.near, preamble.last);
    const auto encode = [&](size_t block) {
      const ConstPixelView pixels = image.pixels.Crop(grid.Bounds(block));
      BlockMeter meter(*meter_, pixels.pixel_count());
      const Request request(options_.level,
                            [&](uint32_t done, uint32_t total) { meter.Reach(done, total); });
      Bytes record = blocks_.Record(block, pixels, request);
      meter.Finish();
      return record;
    };
    if (grid.count() == 1) return WriteOneBlock(number, preamble, encode(0));
    WritePreamble(number, preamble);
    const auto produce = [&](size_t block) {
      return FrameSection({SectionKind::kBlock, number, block}, encode(block));
    };
    ProduceInOrder(grid.count(), workers_, produce, [&](ByteSpan part) { Emit(part); });
    Write({SectionKind::kSpareHeader, number}, preamble.header);
  }

  void WriteOneBlock(uint64_t number, const Preamble& preamble, ByteSpan block) {
    if (preamble.metadata.size() + block.size() > kSmallImageBytes) {
      WritePreamble(number, preamble);
      return Write({SectionKind::kBlock, number}, block);
    }
    Bytes payload = preamble.header;
    Append(payload, preamble.metadata);
    Append(payload, block);
    WriteExactRecord(number);
    Write({SectionKind::kSmallImage, number}, payload);
  }

  void WritePreamble(uint64_t number, const Preamble& preamble) {
    Write({SectionKind::kHeader, number}, preamble.header);
    if (!preamble.metadata.empty()) Write({SectionKind::kMetadata, number}, preamble.metadata);
    WriteExactRecord(number);
  }

  // An optional section cannot come last, so it stands just before the first pixels.
  void WriteExactRecord(uint64_t number) {
    if (number == 0 && !options_.exact_record.empty()) {
      Write({SectionKind::kExactRecord}, options_.exact_record);
    }
  }

  void Write(const SectionLabel& label, ByteSpan payload) {
    Emit(written_ > 0 ? FrameSection(label, payload) : FrameFirstSection(label.kind, payload));
  }

  void Emit(ByteSpan bytes) {
    written_ += bytes.size();
    sink_(bytes);
  }

  const WriteOptions& options_;
  Workers& workers_;
  const ByteSink& sink_;
  BlockWriter blocks_;
  std::optional<ProgressMeter> meter_;
  uint64_t written_ = 0;
};

void CheckOptions(const WriteOptions& options) {
  Require(options.near <= 65535, "the near-lossless bound is at most 65535");
  Require(options.near == 0 || !options.classic, "the papers' coders are only lossless");
  Require(options.near == 0 || options.exact_record.empty(), "an exact file is lossless");
}

uint64_t PixelsWithFrames(const ImageRef& image) {
  return uint64_t{image.info.width} * image.info.height +
         (image.animation != nullptr ? image.animation->own_pixels() : 0);
}

}  // namespace

struct PageWriter::State {
  State(const WriteOptions& chosen, Workers& workers, ByteSink bytes_to)
      : options(chosen),
        sink(std::move(bytes_to)),
        budget(chosen.limits),
        file(chosen, workers, sink) {}

  const WriteOptions& options;
  ByteSink sink;
  Budget budget;
  FileWriter file;
  uint64_t pages = 0;
  bool complete = false;
};

PageWriter::PageWriter(const WriteOptions& options, Workers& workers, ByteSink sink)
    : state_(std::make_unique<State>(options, workers, std::move(sink))) {
  CheckOptions(options);
}

PageWriter::~PageWriter() = default;

void PageWriter::Add(const ImageRef& image, bool last) {
  State& state = *state_;
  Require(!state.complete, "the file has had its last image");
  const Preamble preamble = MakePreamble(image, state.options, !last, state.budget);
  state.file.StartProgress(PixelsWithFrames(image));
  state.file.WriteImage(state.pages++, image, preamble, state.budget);
  state.complete = last;
}

void WriteSpz(std::span<const ImageRef> images, const WriteOptions& options, Workers& workers,
              const ByteSink& sink) {
  Require(!images.empty(), "there is no image to write");
  CheckOptions(options);
  Budget budget(options.limits);
  std::vector<Preamble> preambles;
  uint64_t pixels = 0;
  for (const ImageRef& image : images) {
    preambles.push_back(MakePreamble(image, options, &image != &images.back(), budget));
    pixels += PixelsWithFrames(image);
  }
  FileWriter writer(options, workers, sink);
  writer.StartProgress(pixels);
  for (size_t i = 0; i < images.size(); ++i) writer.WriteImage(i, images[i], preambles[i], budget);
}

void WriteSpz(std::span<const Image> images, const WriteOptions& options, Workers& workers,
              const ByteSink& sink) {
  std::vector<ImageRef> refs;
  for (const Image& image : images) {
    Require(image.samples.size() == uint64_t{image.row_bytes()} * image.info.height,
            "the number of samples does not match the image's size");
    refs.push_back({image.info, image.view(), image.animation.get()});
  }
  WriteSpz(refs, options, workers, sink);
}

Bytes EncodeSpz(const Image& image, const WriteOptions& options, Workers& workers) {
  Bytes file;
  WriteSpz(std::span(&image, 1), options, workers, [&](ByteSpan part) { Append(file, part); });
  return file;
}

}  // namespace splaypix::core
