#include "formats/container/header.h"

#include <algorithm>
#include <array>

#include "formats/container/sections.h"

namespace splaypix::core {
namespace {

// The type byte. Its layouts 0 to 3 are 1 to 4 channels.
constexpr unsigned kLayoutMask = 7, kIndexedLayout = 4, kBandLayout = 5;
constexpr unsigned kDepthShift = 3, kDepthMask = 7;
constexpr unsigned kHasColours = 64, kHasMetadata = 128;
// The depth after these says that the maxval is spelled out.
constexpr std::array<uint32_t, 7> kCommonMaxvals = {255, 1, 3, 15, 1023, 4095, 65535};

// The origin byte.
constexpr unsigned kSourceMask = 15, kSourceVariant = 16;
constexpr unsigned kLevelShift = 5, kLevelMask = 3;
constexpr unsigned kHasExtras = 128;

// The extras.
constexpr unsigned kMoreImages = 1, kHasNear = 2, kHasCoder = 4, kAnimated = 8;
constexpr uint64_t kKnownExtras = kMoreImages | kHasNear | kHasCoder | kAnimated;

constexpr unsigned FlagIf(bool condition, unsigned flag) { return condition ? flag : 0; }

void ReadExtras(ByteReader& in, Header& header) {
  const uint64_t extras = in.Varint();
  if ((extras & ~kKnownExtras) != 0) ThrowNewerVersion("unknown header field");
  header.more_images = (extras & kMoreImages) != 0;
  header.animated = (extras & kAnimated) != 0;
  if ((extras & kHasNear) != 0) header.coding.near = static_cast<uint32_t>(in.Varint(65535));
  if ((extras & kHasCoder) != 0) {
    const uint64_t coder = in.Varint();
    if (coder > static_cast<uint64_t>(BlockCoder::kClassic)) ThrowNewerVersion("unknown coder");
    header.coding.coder = static_cast<BlockCoder>(coder);
  }
}

void AppendBandFormat(Bytes& out, const BandFormat& format) {
  AppendVarint(out, format.bands);
  out.push_back(static_cast<uint8_t>(format.type));
  out.push_back(static_cast<uint8_t>(format.bits));
  out.push_back(static_cast<unsigned>(format.model) << 1 | FlagIf(format.alpha, 1));
}

BandFormat ReadBandFormat(ByteReader& in) {
  BandFormat format;
  format.bands = static_cast<uint32_t>(in.Varint(UINT32_MAX));
  format.type = static_cast<SampleType>(in.Byte());
  format.bits = in.Byte();
  const unsigned meaning = in.Byte();
  format.model = static_cast<ColourModel>(meaning >> 1);
  format.alpha = (meaning & 1) != 0;
  if (!format.valid()) ThrowNewerVersion("unknown kind of bands");
  return format;
}

}  // namespace

void AppendHeader(Bytes& out, const Header& header) {
  const ImageInfo& info = header.info;
  const Coding& coding = header.coding;
  const unsigned layout = info.bands     ? kBandLayout
                          : info.indexed ? kIndexedLayout
                                         : info.format.channels - 1;
  const auto depth = static_cast<unsigned>(
      std::find(kCommonMaxvals.begin(), kCommonMaxvals.end(), info.format.maxval) -
      kCommonMaxvals.begin());
  const bool has_colours = header.colours.palette || header.colours.transparency;
  const unsigned extras = FlagIf(header.more_images, kMoreImages) |
                          FlagIf(header.animated, kAnimated) | FlagIf(coding.near != 0, kHasNear) |
                          FlagIf(coding.coder != BlockCoder::kMain, kHasCoder);

  AppendVarint(out, info.width);
  AppendVarint(out, info.height);
  out.push_back(layout | depth << kDepthShift | FlagIf(has_colours, kHasColours) |
                FlagIf(header.has_metadata, kHasMetadata));
  out.push_back(static_cast<unsigned>(info.source) | FlagIf(info.source_variant, kSourceVariant) |
                static_cast<unsigned>(coding.level) << kLevelShift |
                FlagIf(extras != 0, kHasExtras));
  if (extras != 0) AppendVarint(out, extras);
  if ((extras & kHasNear) != 0) AppendVarint(out, coding.near);
  if ((extras & kHasCoder) != 0) AppendVarint(out, static_cast<unsigned>(coding.coder));
  if (depth == kCommonMaxvals.size()) AppendVarint(out, info.format.maxval);
  if (info.bands) AppendBandFormat(out, *info.bands);
  if (has_colours) AppendColourRecord(out, header.colours);
}

Header ReadHeader(ByteReader& in) {
  Header header;
  ImageInfo& info = header.info;
  info.width = static_cast<uint32_t>(in.Varint(kMaxImageSide));
  info.height = static_cast<uint32_t>(in.Varint(kMaxImageSide));
  const unsigned type = in.Byte(), origin = in.Byte();
  if ((origin & kHasExtras) != 0) ReadExtras(in, header);

  const unsigned layout = type & kLayoutMask, depth = type >> kDepthShift & kDepthMask;
  if (layout > kBandLayout) ThrowNewerVersion("unknown pixel layout");
  info.indexed = layout == kIndexedLayout;
  info.format.channels = info.indexed ? 1 : static_cast<int>(layout) + 1;
  info.format.maxval = depth < kCommonMaxvals.size() ? kCommonMaxvals[depth]
                                                     : static_cast<uint32_t>(in.Varint(65535));
  if (layout == kBandLayout) {
    if (depth != 0 || header.animated || header.coding.coder != BlockCoder::kMain) {
      ThrowNewerVersion("unknown kind of bands");
    }
    info.bands = ReadBandFormat(in);
    info.format = info.bands->as_bytes();
  }
  header.has_metadata = (type & kHasMetadata) != 0;
  if ((type & kHasColours) != 0) header.colours = ReadColourRecord(in);

  // The source does not bear on decoding, so a later value of it is no obstacle.
  const auto source = static_cast<SourceFormat>(origin & kSourceMask);
  info.source = source <= SourceFormat::kTiff ? source : SourceFormat::kNone;
  info.source_variant = (origin & kSourceVariant) != 0;
  header.coding.level = static_cast<Level>(origin >> kLevelShift & kLevelMask);

  if (info.width == 0 || info.height == 0 || info.format.maxval == 0) {
    ThrowDamaged("the header describes an empty image");
  }
  if (info.indexed && (info.format.deep() || !header.colours.palette)) {
    ThrowDamaged("the header describes an impossible palette");
  }
  return header;
}

}  // namespace splaypix::core
