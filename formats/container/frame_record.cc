// What reading and writing share, and reading. frame_record_writer.cc has the rest.
#include "formats/container/frame_record.h"

#include <algorithm>
#include <utility>

#include "codec/base/sample_range.h"
#include "formats/container/block_grid.h"
#include "formats/container/checksum.h"
#include "formats/container/metadata.h"
#include "formats/container/metadata_record.h"
#include "formats/container/sections.h"

namespace splaypix::core {
namespace {

void CheckPixels(ConstPixelView pixels, ByteSpan checksum, bool ignore_checksum) {
  if (!ignore_checksum && PixelChecksum(pixels) != TrailingChecksum(checksum)) {
    ThrowDamaged("its pixels fail their checksum");
  }
  if (ExceedsMaxval(pixels)) ThrowDamaged("a sample is above the maxval");
}

Image ReadSnapshot(ByteReader& in, const ImageInfo& image, const ImageInfo& frames,
                   bool ignore_checksum, Workers& workers) {
  const ColourChunks colours = ReadColourRecord(in);
  ImageInfo type;
  type.indexed = colours.palette.has_value();
  if (type.indexed && !frames.indexed) ThrowDamaged("a snapshot does not fit the image's type");
  type.format = {type.indexed ? 1 : 4, frames.indexed ? 255 : frames.format.maxval};
  if (type.indexed) type.chunks = ImpliedChunks(colours);
  const BlockGrid grid{image.width, image.height};
  std::vector<ByteSpan> blocks(grid.count());
  for (ByteSpan& block : blocks) block = in.Take(in.Varint());
  Image snapshot = BlankImage(type, image.width, image.height);
  const std::vector<Rgba> palette = Palette(type);
  workers.ForEach(blocks.size(), [&](size_t i) {
    DecodeBlock(blocks[i], palette, snapshot.view().Crop(grid.Bounds(i)), workers);
  });
  CheckPixels(snapshot.view(), in.Take(kChecksumBytes), ignore_checksum);
  return snapshot;
}

}  // namespace

FrameChain::FrameChain(const ImageInfo& image, const Timeline& timeline)
    : type_(FrameType(image, timeline)), first_colours_(ColourChunksOf(image)) {}

void FrameChain::Restart(const ImageInfo& start, ConstPixelView pixels) {
  history_.reset();
  frames::Reference& reference =
      history_.emplace(frames::Reference(start.width, start.height, type_.format, type_.indexed))
          .reference;
  if (start.format == type_.format) {
    reference.SetPalette(Palette(start));
    reference.Store({0, 0, start.width, start.height}, pixels, std::nullopt);
  } else if (start.indexed) {  // a snapshot, with more bits than the frames
    Image copy = BlankImage(start, start.width, start.height);
    CopyPixels(pixels, copy.view());
    reference.StoreColours(ToRgba(copy).view());
  } else {
    reference.StoreColours(pixels);
  }
  reference.ForgetPast();
  SetColours(first_colours_);
}

void FrameChain::SetColours(ColourChunks colours) {
  colours_ = std::move(colours);
  type_.chunks = ImpliedChunks(colours_);
  history_->reference.SetPalette(Palette(type_));
}

std::optional<frames::Hole> FrameChain::hole() const {
  frames::Hole hole{};
  if (type_.format.has_alpha()) return hole;
  if (const auto key = TransparentColour(type_)) {
    const PixelView pixel{hole.data(), 0, 1, 1, type_.format};
    for (int c = 0; c < type_.format.channels; ++c) pixel.SetSample(0, 0, c, (*key)[c]);
    return hole;
  }
  const PaletteSpan palette = history_->reference.palette();
  const auto clear = std::find_if(palette.begin(), palette.end(), [](Rgba c) { return c.a == 0; });
  if (clear == palette.end()) return std::nullopt;
  hole[0] = static_cast<uint8_t>(clear - palette.begin());
  return hole;
}

DecodedFrame ReadFrameRecord(ByteSpan record, const ImageInfo& image, Rect bounds,
                             FrameChain& chain, bool ignore_checksum, Workers& workers,
                             const frames::SlabListener& listener) {
  if (record.size() <= kChecksumBytes) ThrowDamaged("it is too short");
  ByteReader in(record.first(record.size() - kChecksumBytes));
  const uint8_t flags = in.Byte();
  if (flags >= 2 * kNewAlphas) throw Error(Fault::kUnsupported, "unknown frame flag");
  DecodedFrame frame;
  if ((flags & kKeyFrame) != 0) {
    frame.snapshot = ReadSnapshot(in, image, chain.type(), ignore_checksum, workers);
    chain.Restart(frame.snapshot->info, frame.snapshot->view());
  }
  if ((flags & (kNewPalette | kNewAlphas)) != 0) {
    ColourChunks colours = ReadColourRecord(in);
    if ((flags & kNewPalette) == 0) colours.palette = chain.colours().palette;
    if ((flags & kNewAlphas) == 0) colours.transparency = chain.colours().transparency;
    chain.SetColours(std::move(colours));
  }
  if (chain.type().indexed && !chain.colours().palette) ThrowDamaged("it has no palette");
  frame.pixels = BlankImage(chain.type(), bounds.width, bounds.height);
  frames::DecodeFrame(in.rest(), bounds, frame.pixels.view(),
                      (flags & kHasHoles) != 0 ? chain.hole() : std::nullopt, chain.history(),
                      workers, listener);
  CheckPixels(frame.pixels.view(), record, ignore_checksum);
  return frame;
}

}  // namespace splaypix::core
