#include "formats/other_formats/tiff/layout.h"

#include <algorithm>
#include <string>

#include "formats/container/budget.h"
#include "formats/container/header.h"
#include "formats/other_formats/common/reading.h"
#include "formats/other_formats/tiff/compression.h"

namespace splaypix::core::tiff {
namespace {

using std::to_string;

// The values of SampleFormat and of ExtraSamples.
enum Kind : uint8_t { kUnsigned = 1, kSigned, kFloat, kVoid, kComplexSigned, kComplexFloat };
constexpr uint64_t kPlainAlpha = 2;

uint64_t Cover(uint64_t length, uint64_t step) { return (length + step - 1) / step; }

// The value of a tag that has one for each sample.
uint64_t CommonNumber(const Directory& tags, Tag tag, uint64_t samples) {
  std::vector<uint64_t> numbers = tags.Numbers(tag);
  numbers.resize(std::min<uint64_t>(numbers.size(), samples));
  if (std::ranges::adjacent_find(numbers, std::not_equal_to()) != numbers.end()) {
    ThrowUnsupportedFile("a TIFF whose channels differ in their type of sample is not supported");
  }
  return numbers.empty() ? 1 : numbers[0];
}

BandFormat ReadSampleType(const Directory& tags, Layout& layout) {
  const uint64_t samples = tags.Number(kSamplesPerPixel, 1);
  const uint64_t kind = CommonNumber(tags, kSampleFormat, samples);
  const uint64_t bits = CommonNumber(tags, kBitsPerSample, samples);
  if (samples == 0 || bits == 0) ThrowDamaged("the TIFF's pixels have no samples");
  layout.parts = kind == kComplexSigned || kind == kComplexFloat ? 2 : 1;
  if (samples > kMaxBands / layout.parts) {
    throw Error(Fault::kLimit,
                "the TIFF has more than the limit of " + to_string(kMaxBands) + " bands");
  }
  layout.bits = static_cast<int>(std::min<uint64_t>(bits / layout.parts, 65));
  BandFormat format{SampleType::kUnsigned, layout.bits,
                    static_cast<uint32_t>(samples * layout.parts)};
  if (kind == kSigned || kind == kComplexSigned) format.type = SampleType::kSigned;
  if (kind == kFloat || kind == kComplexFloat) format.type = SampleType::kFloat;
  if (kind == kFloat && bits == 24) format.bits = 32;
  if (!format.valid() || kind == 0 || kind > kComplexFloat ||
      (layout.parts > 1 && bits % 16 != 0)) {
    ThrowUnsupportedFile("a TIFF with samples of " + to_string(bits) + " bits in sample format " +
                         to_string(kind) + " is not supported");
  }
  return format;
}

void ReadColours(const Directory& tags, BandFormat format, Layout& layout) {
  const Photometric usual = layout.is_fax() ? kMinIsWhite : format.bands < 3 ? kMinIsBlack : kRgb;
  const uint64_t photometric = tags.Number(kPhotometric, usual);
  const bool is_unsigned = format.type == SampleType::kUnsigned;
  if (photometric == kYCbCr && format.bands > 1 &&
      tags.Numbers(kYCbCrSubsampling) != std::vector<uint64_t>{1, 1}) {
    ThrowUnsupportedFile("a TIFF with subsampled YCbCr is not supported");
  }
  layout.inverted = photometric == kMinIsWhite && is_unsigned;
  layout.info.indexed = photometric == kPalette && is_unsigned && format.bands == 1 &&
                        format.bits <= 8 && tags.Has(kColourMap);
  if (layout.inverted || layout.info.indexed || photometric == kMinIsBlack ||
      photometric == kMask) {
    format.model = ColourModel::kGrey;
  }
  if (photometric == kRgb) format.model = ColourModel::kRgb;
  if (photometric == kSeparated && tags.Number(kInkSet, 1) == 1) format.model = ColourModel::kCmyk;
  if (photometric == kCieLab) format.model = ColourModel::kLab;
  if (!format.valid() || layout.parts > 1) format.model = ColourModel::kNone;
  // Old writers leave RGBA's fourth sample unexplained.
  const bool implied = format.model == ColourModel::kRgb && format.bands == 4;
  format.alpha = format.colours() > 0 && format.bands > format.colours() &&
                 tags.Number(kExtraSamples, implied ? kPlainAlpha : 0) == kPlainAlpha;
  SetBandFormat(layout.info, format);
}

void ReadSize(const Directory& tags, const Limits& limits, Layout& layout) {
  const uint64_t width = tags.Number(kWidth, 0), height = tags.Number(kLength, 0);
  const std::string size = to_string(width) + "x" + to_string(height);
  if (width == 0 || height == 0)
    ThrowDamaged("a page of the TIFF has no pixels: its size is " + size);
  if (tags.Number(kImageDepth, 1) != 1)
    ThrowUnsupportedFile("a TIFF of 3-D tiles is not supported");
  try {
    if (std::max(width, height) > kMaxImageSide) {
      throw Error(Fault::kLimit, "a side above the limit of " + to_string(kMaxImageSide));
    }
    layout.info.width = width;
    layout.info.height = height;
    // Whatever the limit, tiles and all can be counted in bits.
    Budget({.max_pixels = std::min(limits.max_pixels, uint64_t{1} << 40)}).SpendImage(layout.info);
  } catch (const Error& error) {
    throw Error(error.fault(), "a page of " + size + " has " + error.what());
  }
}

void ReadSegments(const Directory& tags, Layout& layout) {
  const uint64_t width = layout.info.width, height = layout.info.height;
  layout.tiled = tags.Has(kTileWidth);
  const uint64_t across = layout.tiled ? tags.Number(kTileWidth, 0) : width;
  const uint64_t down = layout.tiled ? tags.Number(kTileLength, 0)
                                     : std::min(tags.Number(kRowsPerStrip, height), height);
  if (across == 0 || down == 0) ThrowDamaged("the TIFF's strips or tiles have no pixels");
  // Padding takes time and memory as pixels do. These bounds pass a single column in tiles of
  // 512×512, any page in one tile whose sides are powers of two, and a small one in 4096×4096.
  const uint64_t spare = (128 << 20) / layout.info.format.pixel_bytes();
  if (std::max(across, down) > kMaxImageSide || across * down > 4 * width * height + spare ||
      Cover(width, across) * across * Cover(height, down) * down > 512 * width * height + spare) {
    throw Error(Fault::kLimit, "the TIFF's tiles of " + to_string(across) + "x" + to_string(down) +
                                   " are far larger than their page");
  }
  layout.segment_width = across;
  layout.segment_height = down;
  const uint64_t planar = tags.Number(kPlanarConfiguration, 1);
  if (planar != 1 && planar != 2 && BandFormatOf(layout.info).bands > layout.parts) {
    ThrowDamaged("the TIFF has an unknown planar configuration");
  }
  layout.planar = planar == 2;
  layout.reversed_bits = tags.Number(kFillOrder, 1) == 2;
}

void ReadPredictor(const Directory& tags, Layout& layout) {
  const uint64_t predictor = tags.Number(kPredictor, kNoPredictor);
  if (predictor <= kNoPredictor || !MethodOf(layout.compression).takes_predictor) return;
  const unsigned bits = layout.bits * layout.parts;
  const bool fits = predictor == kHorizontal ? bits >= 8 && bits <= 64 && std::has_single_bit(bits)
                                             : predictor == kFloatingPoint && bits % 8 == 0;
  if (!fits || (layout.parts > 1 && layout.big_endian)) {
    ThrowUnsupportedFile("a TIFF with predictor " + to_string(predictor) + " on these samples of " +
                         to_string(bits) + " bits is not supported");
  }
  layout.predictor = static_cast<Predictor>(predictor);
}

}  // namespace

uint64_t Layout::segments() const {
  return Cover(info.width, segment_width) * Cover(info.height, segment_height) *
         (BandFormatOf(info).bands / segment_bands());
}

TiffRows Layout::Segment(uint64_t index) const {
  const uint64_t across = Cover(info.width, segment_width);
  const uint64_t down = Cover(info.height, segment_height);
  const auto x = static_cast<uint32_t>(index % across * segment_width);
  const auto y = static_cast<uint32_t>(index / across % down * segment_height);
  return {.area = {x, y, std::min(segment_width, info.width - x),
                   std::min(segment_height, info.height - y)},
          .stored_width = segment_width,
          .first_band = static_cast<uint32_t>(index / across / down * segment_bands()),
          .bands = segment_bands(),
          .bits = bits,
          .big_endian = big_endian,
          .inverted = inverted,
          .reversed_bits = reversed_bits};
}

uint64_t Layout::SegmentBytes(uint64_t index) const {
  const TiffRows rows = Segment(index);
  return rows.row_bytes() * StoredRows(rows);
}

uint64_t Layout::bytes() const {
  if (tiled) return segments() * SegmentBytes(0);
  return Segment(0).row_bytes() * info.height * (BandFormatOf(info).bands / segment_bands());
}

Layout LayoutOf(const Directory& tags, Flavour flavour, const Limits& limits) {
  Layout layout;
  layout.info.source = SourceFormat::kTiff;
  layout.big_endian = flavour.big_endian;
  layout.compression = MethodOf(tags.Number(kCompression, kUncompressed)).number;
  ReadColours(tags, ReadSampleType(tags, layout), layout);
  ReadSize(tags, limits, layout);
  ReadSegments(tags, layout);
  ReadPredictor(tags, layout);
  return layout;
}

void SetSampleTags(const ImageInfo& info, Directory& tags) {
  constexpr std::array kModels = {kMinIsBlack, kMinIsBlack, kRgb, kSeparated, kCieLab};
  const BandFormat format = BandFormatOf(info);
  const auto for_each_band = [&](Tag tag, uint64_t number) {
    tags.Set(NumbersEntry(tag, kShort, std::vector(format.bands, number)));
  };
  tags.Erase(kSampleTags);
  tags.Set(kWidth, kLong, info.width);
  tags.Set(kLength, kLong, info.height);
  tags.Set(kPhotometric, kShort, info.indexed ? kPalette : kModels[static_cast<int>(format.model)]);
  tags.Set(kSamplesPerPixel, kShort, format.bands);
  for_each_band(kBitsPerSample, format.bits);
  if (format.type != SampleType::kUnsigned) {
    for_each_band(kSampleFormat, format.type == SampleType::kFloat ? kFloat : kSigned);
  }
  if (info.indexed) tags.Set({kColourMap, kShort});
  std::vector<uint64_t> extra(format.bands - std::max(format.colours(), 1U));
  if (format.alpha) extra[0] = kPlainAlpha;
  if (!extra.empty()) tags.Set(NumbersEntry(kExtraSamples, kShort, extra));
}

void SetStorageTags(const ImageInfo& info, Directory& tags) {
  constexpr uint64_t kStripBytes = 256 << 10;  // eight of deflate's windows: larger gains nothing
  const BandFormat format = BandFormatOf(info);
  const uint64_t rows = Cover(kStripBytes, uint64_t{info.width} * info.format.pixel_bytes());
  tags.Erase(kStorageTags);
  tags.Set(kCompression, kShort, kDeflate);
  tags.Set(kPlanarConfiguration, kShort, 1);
  tags.Set(kRowsPerStrip, kLong, std::min<uint64_t>(rows, info.height));
  if (!info.indexed && tags.Number(kBitsPerSample, 1) == 8 * format.sample_bytes()) {
    const bool is_float = format.type == SampleType::kFloat;
    // Older readers have no horizontal predictor for 64 bits.
    if (is_float || format.bits < 64) {
      tags.Set(kPredictor, kShort, is_float ? kFloatingPoint : kHorizontal);
    }
  }
}

}  // namespace splaypix::core::tiff
