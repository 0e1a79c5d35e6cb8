#include "formats/container/reader.h"

#include <algorithm>
#include <memory>
#include <mutex>

#include "codec/bands/band_codec.h"
#include "codec/base/sample_range.h"
#include "codec/classic/classic_image.h"
#include "formats/container/checksum.h"
#include "formats/container/frame_record.h"
#include "formats/container/player.h"
#include "formats/container/stack.h"

namespace splaypix::core {
namespace {

Rect Intersection(Rect a, Rect b) {
  const uint32_t x = std::max(a.x, b.x), y = std::max(a.y, b.y);
  return {x, y, std::min(a.x + a.width, b.x + b.width) - x,
          std::min(a.y + a.height, b.y + b.height) - y};
}

Rect RelativeTo(Rect origin, Rect rect) {
  return {rect.x - origin.x, rect.y - origin.y, rect.width, rect.height};
}

void Clear(PixelView pixels) {
  for (uint32_t y = 0; y < pixels.height; ++y) std::memset(pixels.Row(y), 0, pixels.row_bytes());
}

// For a block that was not coded in tiles.
BlockTrace EvenTrace(ConstPixelView block, uint64_t bytes) {
  BlockTrace trace;
  trace.tiles = TileMap(block.width, block.height, TileKind::kOther);
  for (size_t tile = 0; tile < trace.tiles.kinds.size(); ++tile) {
    const Rect bounds = trace.tiles.Bounds(tile);
    trace.tile_bits.push_back(8 * bytes * bounds.width * bounds.height / block.pixel_count());
  }
  return trace;
}

[[noreturn]] void ThrowBlockDamaged(uint64_t block, const std::string& how) {
  throw Error(Fault::kDamaged, "block " + std::to_string(block) + " is damaged: " + how);
}

size_t MostBlocksOfLaterImages(const Contents& contents) {
  uint64_t most = 0;
  for (const StoredImage& image : std::span(contents.images).subspan(1)) {
    most = std::max(most, GridOf(image.info).count());
  }
  return static_cast<size_t>(std::min<uint64_t>(most, PageMemory::kMostBlocks));
}

}  // namespace

void ThrowFrameDamaged(size_t frame, const std::string& how) {
  throw Error(Fault::kDamaged, "frame " + std::to_string(frame + 1) + " is damaged: " + how);
}

bool HasSpzSignature(ByteSpan file) {
  return file.size() >= kSignature.size() &&
         std::equal(kSignature.begin(), kSignature.end(), file.begin());
}

SpzReader::SpzReader(ByteSpan file, const ReadOptions& options)
    : options_(options),
      contents_(ReadContents(file, options)),
      pages_(MostBlocksOfLaterImages(contents_)) {}

const StoredImage& SpzReader::Stored(size_t image) const {
  if (image >= image_count()) {
    throw Error(Fault::kInvalidArgument, "the file has no image " + std::to_string(image));
  }
  return contents_.images[image];
}

ByteSpan SpzReader::ExactRecord() const {
  const std::optional<Section>& section = contents_.exact_record;
  if (!section) throw Error(Fault::kInvalidArgument, "the file has no exact record");
  if (!options_.ignore_checksums && !section->Intact()) {
    ThrowDamaged("the exact record is damaged: its bytes fail their checksum");
  }
  return section->payload;
}

bool SpzReader::IsKeyFrame(size_t image, size_t frame) const {
  const auto found = Stored(image).frames.find(frame);
  return found != Stored(image).frames.end() && core::IsKeyFrame(found->second.payload);
}

ByteSpan SpzReader::FrameRecord(size_t image, size_t frame) const {
  const auto found = Stored(image).frames.find(frame);
  if (found == Stored(image).frames.end())
    ThrowFrameDamaged(frame, "no intact copy is in the file");
  if (!options_.ignore_checksums && !found->second.Intact()) {
    ThrowFrameDamaged(frame, "its bytes fail their checksum");
  }
  return found->second.payload;
}

std::string SpzReader::DescribeCoder(size_t image) const {
  const StoredImage& stored = Stored(image);
  if (stored.coding.coder == BlockCoder::kClassic) {
    return "classic: " + DescribeClassicBlock(CheckedBlock(
                             stored, stored.blocks.empty() ? 0 : stored.blocks.begin()->first));
  }
  constexpr const char* kLevelNames[] = {"fast", "default", "max", "tuned"};
  return kLevelNames[static_cast<int>(stored.coding.level)];
}

Rect SpzReader::Region(size_t image, const DecodeOptions& options) const {
  const ImageInfo& whole = info(image);
  const Rect region = options.region.value_or(Rect{0, 0, whole.width, whole.height});
  if (region.width == 0 || region.height == 0 || uint64_t{region.x} + region.width > whole.width ||
      uint64_t{region.y} + region.height > whole.height) {
    throw Error(Fault::kInvalidArgument, "the region is empty or not inside the image of " +
                                             std::to_string(whole.width) + "x" +
                                             std::to_string(whole.height) + " pixels");
  }
  return region;
}

ByteSpan SpzReader::CheckedBlock(const StoredImage& stored, uint64_t block) const {
  const auto found = stored.blocks.find(block);
  if (found == stored.blocks.end()) ThrowBlockDamaged(block, "no intact copy is in the file");
  const auto& [section, record] = found->second;
  if (!options_.ignore_checksums && !section.Intact()) {
    ThrowBlockDamaged(block, "its bytes fail their checksum");
  }
  if (record.size() < kChecksumBytes) ThrowBlockDamaged(block, "it is too short");
  return record;
}

bool SpzReader::UsesPageBefore(size_t image, uint64_t block) const {
  if (image >= image_count() || coding(image).coder != BlockCoder::kMain) return false;
  const auto found = Stored(image).blocks.find(block);
  return found != Stored(image).blocks.end() && core::UsesPageBefore(found->second.record);
}

std::unique_ptr<PageMemory::Entry> SpzReader::PageBefore(size_t image, uint64_t block,
                                                         Workers& workers) const {
  const StoredImage& stored = Stored(image);
  if (!MayUsePageBefore(stored.number) || image == 0 ||
      Stored(image - 1).number + 1 != stored.number ||
      !AreLikePages(info(image - 1), stored.info)) {
    ThrowBlockDamaged(block, "the page that it uses is not there");
  }
  std::unique_ptr<PageMemory::Entry> held = pages_.Take(block, image - 1);
  if (held) return held;
  const Rect bounds = grid(image).Bounds(block);
  PixelBuffer pixels(bounds.width, bounds.height, stored.info.format);
  bands::Codes codes;
  try {
    DecodeOneBlock(image - 1, block, pixels.view(), workers, {}, &codes);
  } catch (const Error& error) {
    if (error.fault() != Fault::kDamaged) throw;
    ThrowBlockDamaged(
        block, "it uses image " + std::to_string(stored.number - 1) + ", which is damaged there");
  }
  return PageMemory::MakeEntry(image - 1,
                               {std::move(pixels), BandFormatOf(stored.info), std::move(codes)});
}

void SpzReader::DecodeAndRemember(size_t image, uint64_t block, PixelView out, Workers& workers,
                                  const DecodeOptions& options) const {
  const bool needed = UsesPageBefore(image + 1, block);
  bands::Codes codes;
  DecodeOneBlock(image, block, out, workers, options, needed ? &codes : nullptr);
  if (!needed) return;
  pages_.Put(block, PageMemory::MakeEntry(
                        image, {CopyOfPixels(out), BandFormatOf(info(image)), std::move(codes)}));
}

void SpzReader::DecodeOneBlock(size_t image, uint64_t block, PixelView out, Workers& workers,
                               const DecodeOptions& options, bands::Codes* codes) const {
  const StoredImage& stored = Stored(image);
  const ByteSpan record = CheckedBlock(stored, block);
  const ByteSpan coded = record.first(record.size() - kChecksumBytes);
  const std::unique_ptr<PageMemory::Entry> before =
      UsesPageBefore(image, block) ? PageBefore(image, block, workers) : nullptr;
  BlockTrace trace;
  BlockTrace* const wanted_trace = options.trace ? &trace : nullptr;
  try {
    if (stored.coding.coder != BlockCoder::kMain) {
      DecodeClassicBlock(coded, out);
      trace = EvenTrace(out, coded.size());
    } else if (IsBandBlock(coded)) {
      const BandContext context{BandFormatOf(stored.info), before ? &before->block : nullptr,
                                codes};
      DecodeBandBlock(coded, context, out, workers, wanted_trace);
    } else if (stored.info.bands && !coded.empty() && coded[0] != ByteOf(Method::kRaw)) {
      throw Error(Fault::kUnsupported, "unknown block method");
    } else {
      DecodeBlock(coded, stored.palette, out, workers, wanted_trace);
    }
  } catch (const Error& error) {
    if (error.fault() == Fault::kUnsupported) ThrowNewerVersion(error.what());
    if (error.fault() == Fault::kDamaged) ThrowBlockDamaged(block, error.what());
    throw;
  }
  if (!options_.ignore_checksums && PixelChecksum(out) != TrailingChecksum(record)) {
    ThrowBlockDamaged(block, "its pixels fail their checksum");
  }
  if (ExceedsMaxval(out)) ThrowBlockDamaged(block, "a sample is above the maxval");
  if (stored.info.bands && bands::ExceedsBits(out, *stored.info.bands)) {
    ThrowBlockDamaged(block, "a sample needs more bits than the image has");
  }
  if (options.trace) options.trace(grid(image).Bounds(block), trace);
}

LostBlocks SpzReader::DecodeRegion(size_t image, const PixelView* in_place, const PieceSink& sink,
                                   Workers& workers, const DecodeOptions& options) const {
  const StoredImage& stored = Stored(image);
  const Rect region = Region(image, options);
  const std::vector<uint64_t> blocks = grid(image).Meeting(region);
  ProgressMeter meter(options.progress, uint64_t{region.width} * region.height);
  std::mutex lost_mutex;
  LostBlocks lost;
  const auto decode_block = [&](size_t task) {
    const uint64_t block = blocks[task];
    const Rect bounds = grid(image).Bounds(block), part = Intersection(bounds, region);
    std::unique_ptr<uint8_t[]> scratch;
    PixelView pixels{nullptr, 0, bounds.width, bounds.height, stored.info.format};
    if (in_place != nullptr && part == bounds) {
      pixels = in_place->Crop(RelativeTo(region, bounds));
    } else {
      pixels.stride = pixels.row_bytes();
      scratch.reset(new uint8_t[pixels.stride * pixels.height]);
      pixels.data = scratch.get();
    }
    try {
      DecodeAndRemember(image, block, pixels, workers, options);
    } catch (const Error& error) {
      if (!options_.salvage || error.fault() != Fault::kDamaged) throw;
      Clear(pixels);
      const std::lock_guard lock(lost_mutex);
      lost.push_back({block, bounds, error.what()});
    }
    if (scratch) sink(RelativeTo(region, part), pixels.Crop(RelativeTo(bounds, part)));
    meter.Advance(uint64_t{part.width} * part.height);
  };
  workers.ForEach(blocks.size(), decode_block, BlocksAtOnce(blocks.size()));
  std::sort(lost.begin(), lost.end(),
            [](const LostBlock& a, const LostBlock& b) { return a.index < b.index; });
  return lost;
}

LostBlocks SpzReader::Decode(size_t image, PixelView out, Workers& workers,
                             const DecodeOptions& options) const {
  const Rect region = Region(image, options);
  if (out.data == nullptr || out.width != region.width || out.height != region.height ||
      out.format != info(image).format || out.stride < out.row_bytes()) {
    throw Error(Fault::kInvalidArgument, "the output does not match the image's size and format");
  }
  const auto copy = [&](Rect place, ConstPixelView piece) { CopyPixels(piece, out.Crop(place)); };
  return DecodeRegion(image, &out, copy, workers, options);
}

Image SpzReader::DecodeImage(size_t image, Workers& workers, const DecodeOptions& options,
                             LostBlocks* lost) const {
  const Rect region = Region(image, options);
  if (!options_.salvage) CheckBytes(image, region);
  Image decoded = BlankImage(info(image), region.width, region.height);
  if (timeline(image) != nullptr && !options.region)
    decoded.animation = StoredAnimation(*this, image);
  LostBlocks lost_here = Decode(image, decoded.view(), workers, options);
  if (lost != nullptr) *lost = std::move(lost_here);
  return decoded;
}

LostBlocks SpzReader::DecodePieces(size_t image, const PieceSink& sink, Workers& workers,
                                   const DecodeOptions& options) const {
  return DecodeRegion(image, nullptr, sink, workers, options);
}

void SpzReader::CheckBytes(size_t image, Rect region) const {
  for (const uint64_t block : grid(image).Meeting(Region(image, {.region = region}))) {
    CheckedBlock(Stored(image), block);
  }
}

void SpzReader::Verify(Workers& workers, const Progress& progress) const {
  if (!damage().empty()) throw Error(Fault::kDamaged, damage().front());
  if (is_exact()) ExactRecord();
  uint64_t total = 0;
  for (const StoredImage& image : contents_.images) {
    total += uint64_t{image.info.width} * image.info.height;
    if (image.timeline) total += image.timeline->own_pixels();
  }
  ProgressMeter meter(progress, total);
  const auto count = [&](Rect, ConstPixelView piece) { meter.Advance(piece.pixel_count()); };
  for (size_t image = 0; image < image_count(); ++image) {
    const LostBlocks lost = DecodePieces(image, count, workers);
    if (!lost.empty()) throw Error(Fault::kDamaged, lost.front().cause);
    if (timeline(image) == nullptr) continue;
    const FrameStream next = StoredAnimation(*this, image)->open(workers);
    for (size_t i = timeline(image)->first_own_frame(); i < timeline(image)->frames.size(); ++i) {
      meter.Advance(next().view().pixel_count());
    }
  }
}

}  // namespace splaypix::core
