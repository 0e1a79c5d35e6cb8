#include "formats/container/block_writer.h"

#include <utility>

#include "codec/bands/band_codec.h"
#include "codec/base/sample_range.h"
#include "codec/block/block_codec.h"
#include "formats/container/block_grid.h"
#include "formats/container/checksum.h"
#include "formats/container/metadata.h"
#include "formats/container/require.h"
#include "formats/container/stack.h"

namespace splaypix::core {
namespace {

// Writer and reader hold the page before with 4 more bytes a sample, so larger pages stand alone.
constexpr uint64_t kMostSamplesToHold = uint64_t{1} << 26;

Bytes Seal(Bytes record, ConstPixelView block) {
  record.reserve(record.size() + kChecksumBytes);
  AppendChecksum(record, PixelChecksum(block));
  return record;
}

}  // namespace

void BlockWriter::StartImage(uint64_t number, const ImageInfo& info, uint32_t near, bool last) {
  if (!AreLikePages(type_, info)) page_.clear();
  type_ = {info.width, info.height, info.format, info.indexed, {}, false, {}, info.bands};
  palette_ = Palette(info);
  near_ = near;
  // Indices are no quantities, and other palettes give them other meanings.
  keeps_page_ = options_.use_page_before && !last && MayUsePageBefore(number + 1) &&
                !info.indexed && near == 0 && !options_.classic &&
                uint64_t{info.width} * info.height * BandFormatOf(info).bands <= kMostSamplesToHold;
  page_.resize(GridOf(info).count());
}

Bytes BlockWriter::Record(size_t block, ConstPixelView pixels, const Request& request) {
  const std::unique_ptr<bands::PageBlock> before = std::move(page_[block]);
  Require(!ExceedsMaxval(pixels), "a sample is above the image's maxval");
  Require(!type_.bands || !bands::ExceedsBits(pixels, *type_.bands),
          "a sample needs more bits than the image has");
  if (options_.classic) return Seal(EncodeClassicBlock(pixels, *options_.classic), pixels);
  if (near_ != 0) {
    const PixelBuffer moved = CopyOfPixels(pixels);
    return Seal(EncodeNearBlock(moved.view(), near_, request, workers_), moved.view());
  }
  bands::Codes codes;
  const BandContext context{BandFormatOf(type_), before.get(), keeps_page_ ? &codes : nullptr};
  Bytes coded = type_.bands ? EncodeBandBlock(pixels, context, request, workers_)
                : before    ? EncodeOrdinaryPage(pixels, context, request, workers_)
                            : EncodeBlock(pixels, palette_, request, workers_);
  if (keeps_page_) {
    page_[block] =
        std::make_unique<bands::PageBlock>(CopyOfPixels(pixels), context.format, std::move(codes));
  }
  return Seal(std::move(coded), pixels);
}

}  // namespace splaypix::core
