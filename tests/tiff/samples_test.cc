#include <cmath>
#include <cstring>

#include "formats/container/metadata.h"
#include "formats/other_formats/convert.h"
#include "tests/tiff/round_trip.h"

namespace splaypix::fixtures {
namespace {

using core::ColourModel;
using core::SampleType;

uint64_t SampleOf(const Image& image, uint32_t x, uint32_t y, uint32_t band) {
  const size_t size = BandFormatOf(image.info).sample_bytes();
  uint64_t sample = 0;
  std::memcpy(&sample, image.view().Pixel(x, y) + band * size, size);
  return sample;
}

void ExpectSamples(const Image& image, const TiffPage& page, uint32_t first_row = 0) {
  const int spare = 64 - page.bits, unused = 64 - 8 * BandFormatOf(image.info).sample_bytes();
  for (uint32_t i = 0; i < page.width * page.height * page.samples; ++i) {
    const uint32_t band = i % page.samples, x = i / page.samples % page.width,
                   y = i / page.samples / page.width;
    uint64_t expected = page.Sample(x, first_row + y, band);
    if (page.sample_format == 2) expected = static_cast<int64_t>(expected << spare) >> spare;
    if (page.photometric == 0 && band == 0) expected ^= ~uint64_t{0} >> spare;
    ASSERT_EQ(SampleOf(image, x, y, band), expected << unused >> unused) << i;
  }
}

TEST(TiffSamples, EveryWidthOfIntegerIsReadAndComesBackInEveryLayout) {
  for (uint32_t bits = 1; bits <= 64; ++bits) {
    for (uint32_t way = 0; way < 8; ++way) {
      SCOPED_TRACE(std::to_string(bits) + " bits, way " + std::to_string(way));
      const uint32_t kind = (bits + way) % 3;
      // The first way is wider than a batch of numbers.
      const TiffPage page{way == 0 ? 181U : 19U,
                          3,
                          bits,
                          way == 7 ? 1U : 3U,
                          kind == 2 ? 2U : 1U,
                          kind == 0 ? 0U : 1U,
                          (way & 1) != 0,
                          (way & 2) != 0 ? 16U : 0U};
      const Bytes file = Tiff({page}, {(way & 4) != 0, bits % 5 == 0});
      ExpectSamples(Read(file), page);
      ASSERT_TRUE(SameTiff(WriteAgain(file), file));
    }
  }
}

TEST(TiffSamples, FloatsOfManyBandsKeepEveryBit) {
  for (const uint32_t bits : {16, 32, 64}) {
    const TiffPage page{.bits = bits, .samples = bits == 32 ? 300U : 2U, .sample_format = 3};
    const Bytes file = Tiff({page}, {bits != 32});
    EXPECT_EQ(Read(file).info.bands->type, SampleType::kFloat);
    ExpectSamples(Read(file), page);
    EXPECT_TRUE(SameTiff(WriteAgain(file), file));
  }
}

TEST(TiffSamples, FloatsOf24BitsHaveTheirValuesAndComeBack) {
  for (const bool subnormal : {false, true}) {
    const TiffPage page{
        .width = 99, .height = 30, .bits = 24, .sample_format = 3, .smooth = subnormal};
    const Image image = Read(Tiff({page}));
    for (uint32_t i = 0; i < 99 * 30; ++i) {
      const uint32_t stored = page.Sample(i % 99, i / 99, 0);
      const int exponent = stored >> 16 & 127, fraction = stored & 0xFFFF;
      const double size =
          std::ldexp(fraction + (exponent > 0 ? 65536 : 0), std::max(exponent, 1) - 79);
      const auto value =
          std::bit_cast<float>(static_cast<uint32_t>(SampleOf(image, i % 99, i / 99, 0)));
      ASSERT_TRUE(exponent == 127 ? !std::isfinite(value) : value == (stored >> 23 ? -size : size))
          << stored;
    }
    EXPECT_TRUE(SameTiff(WriteAgain(Tiff({page})), Tiff({page})));
  }
}

TEST(TiffSamples, OnlyPagesThatHostsWouldShowRightlyAreOrdinary) {
  const auto bands = [](const TiffPage& page) {
    const Bytes file = Tiff({page});
    EXPECT_TRUE(SameTiff(WriteAgain(file), file));
    return Read(file).info.bands;
  };
  using Bands = core::BandFormat;
  constexpr SampleType kUnsigned = SampleType::kUnsigned;
  EXPECT_FALSE(bands({.bits = 12, .samples = 3, .photometric = 2}));
  EXPECT_FALSE(bands({.samples = 2, .tags = {{338, 3, {2}}}}));
  EXPECT_EQ(bands({.samples = 4, .photometric = 2, .tags = {{338, 3, {1}}}}),
            (Bands{kUnsigned, 8, 4, ColourModel::kRgb}));
  EXPECT_EQ(bands({.samples = 5, .photometric = 5, .tags = {{338, 3, {2}}}}),
            (Bands{kUnsigned, 8, 5, ColourModel::kCmyk, true}));
  EXPECT_EQ(bands({.samples = 3, .photometric = 8}), (Bands{kUnsigned, 8, 3, ColourModel::kLab}));
  EXPECT_EQ(bands({.samples = 3, .photometric = 6, .tags = {{530, 3, {1, 1}}}}),
            (Bands{kUnsigned, 8, 3}));
  EXPECT_EQ(
      bands({.bits = 9, .photometric = 3, .tags = {{320, 3, std::vector<uint64_t>(1536, 9)}}}),
      (Bands{kUnsigned, 9, 1}));
  EXPECT_EQ(bands({.bits = 64, .sample_format = 6}), (Bands{SampleType::kFloat, 32, 2}));
}

TEST(TiffSamples, TheFurtherPagesOfAStackWithOneDirectoryAreReadAndComeBackSo) {
  for (const TiffTag& announcing :
       {TextTag(270, "ImageJ=1.54\nimages=3\n"), TiffTag{33629, 5, {1, 2, 3, 4, 5, 6}},
        TextTag(270, R"({"shape": [3, 5, 19], "truncated": true})")}) {
    const TiffPage page{.bits = 16, .tags = {announcing}, .bare_pages = 2};
    const std::vector<Image> images = core::ReadImageFile(Tiff({page}));
    ASSERT_EQ(images.size(), 3U);
    ExpectSamples(images[2], page, 10);
    EXPECT_TRUE(SameTiff(WriteAgain(Tiff({page})), Tiff({page})));
  }
  EXPECT_TRUE(
      Mentions(Warnings(Tiff({{.tags = {TextTag(270, "ImageJ=1\nimages=3")}}})), "only the first"));
  const Bytes directory_first = WriteAgain(TiffAssortment()[5]);
  EXPECT_TRUE(
      Mentions(Refusal(ByteSpan(directory_first).first(directory_first.size() - 1)), "truncated"));
}

TEST(TiffSamples, UncompressedPagesFollowEachOtherAsImageJNeeds) {
  const Bytes file = Tiff({{.width = 5}, {.width = 7}, {.width = 9}}), again = WriteAgain(file);
  Bytes all;
  for (const Image& image : core::ReadImageFile(file)) core::Append(all, image.samples);
  EXPECT_NE(std::search(again.begin(), again.end(), all.begin(), all.end()), again.end());
}

TEST(TiffSamples, AnAbsentStripHasTheNoDataValueAndDrawsAWarning) {
  const Bytes file =
      Tiff({{.bits = 16,
             .sample_format = 2,
             .tags = {{273, 4, {8, 0, 160}}, {279, 4, {76, 0, 38}}, TextTag(42113, "-9999")}}});
  EXPECT_EQ(static_cast<int16_t>(SampleOf(Read(file), 18, 3, 0)), -9999);
  EXPECT_TRUE(Mentions(Warnings(file), "strips are absent"));
}

TEST(TiffSamples, EveryPngTypeBecomesATiffOfTheSameColours) {
  for (Image image : EveryPngType(9, 7)) {
    Image converted = image;
    EXPECT_TRUE(core::ConvertTo(core::SourceFormat::kTiff, converted).empty());
    Image back = Read(core::WriteImageFile({converted}, core::SourceFormat::kTiff));
    core::ExpandToRgba(image);
    core::ExpandToRgba(back);
    EXPECT_EQ(back.samples, image.samples) << image.info.format.maxval;
  }
}

}  // namespace
}  // namespace splaypix::fixtures
