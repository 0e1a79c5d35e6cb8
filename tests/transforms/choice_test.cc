// Which transforms the encoder takes, and what they save.
#include <gtest/gtest.h>

#include <numeric>

#include "codec/block/block_codec.h"
#include "codec/block/plain_block.h"
#include "codec/transforms/enlargement_search.h"
#include "codec/transforms/inset_search.h"
#include "tests/transforms/pictures.h"

namespace splaypix::core {
namespace {

struct Coded {
  Bytes data;
  BlockTrace trace;

  double size() const { return static_cast<double>(data.size()); }
  int TransformsAt(uint32_t x, uint32_t y) const {
    return trace.tile_transforms.empty() ? 0 : trace.tile_transforms[trace.tiles.TileAt(x, y)];
  }
};

Coded RoundTrip(const Image& image, const Request& request = Level::kDefault) {
  Workers workers;
  Coded coded{EncodeBlock(image.view(), {}, request, workers), {}};
  Image back = Blank(image);
  DecodeBlock(coded.data, {}, back.view(), workers, &coded.trace);
  EXPECT_EQ(back.samples, image.samples);
  return coded;
}

double PlainSize(const Image& image, Level level = Level::kDefault) {
  Workers workers;
  return static_cast<double>(PlainBlock(image.view(), {}, level, workers).bytes().size());
}

TEST(TransformChoice, OrdinaryImagesGetNone) {
  for (const Image& image : {Photograph(200, 130, {3, 255}, 1), Photograph(130, 70, {1, 4095}, 2),
                             Text(256, 192), Noise(70, 70, {4, 255}, 3)}) {
    EXPECT_TRUE(RoundTrip(image).trace.tile_transforms.empty());
  }
}

TEST(TransformChoice, LinesOfSmallTextAreNoEnlargement) {
  const Image noise = Noise(64, 200, {1, 255}, 1);
  const Image lines = Paint(64, 200, {1, 255}, [&](uint32_t x, uint32_t y, int) {
    return y % 12 < 7 ? noise.view().Sample(x, y, 0) : 255;
  });
  EXPECT_FALSE(FindEnlargement(lines.view()).has_value());
  EXPECT_TRUE(FindEnlargement(Enlarged(noise, 10, 12).view()).has_value());
}

TEST(TransformChoice, RampsOfEveryTypeCostLessThanHalfABitAPixel) {
  for (const SampleFormat format :
       {SampleFormat{3, 255}, {4, 255}, {2, 65535}, {4, 65535}, {3, 1000}}) {
    for (const Level level : {Level::kFast, Level::kDefault}) {
      const Coded coded = RoundTrip(Ramp(200, 150, format), level);
      EXPECT_EQ(coded.TransformsAt(0, 0), kDifferencesTile);
      EXPECT_LT(coded.size(), 200 * 150 / 16) << format.channels << " " << format.maxval;
    }
  }
}

TEST(TransformChoice, ADeepInsetEndsWhereTheLargestStepsBegin) {
  const Image noise = Noise(384, 320, {3, 1}, 1);
  const Image ground = Paint(384, 320, {3, 65535}, [&](uint32_t x, uint32_t y, int c) {
    return 65535 * noise.view().Sample(x, y, c);
  });
  const Image image = Pasted(ground, Ramp(270, 210, {3, 65535}), 50, 55);
  const std::vector<FoundInset> found =
      FindInsets(image.view(), SurveyForTransforms(image.view()), 256, 1);
  ASSERT_EQ(found.size(), 1U);
  EXPECT_NEAR(found[0].bounds.width, 270, 2);
  EXPECT_NEAR(found[0].bounds.height, 210, 2);
}

TEST(TransformChoice, ColourTablesAndDitherGetDifferences) {
  for (const Image& image :
       {ColourTable(24), Dithered(256, 192, 1), Dithered(384, 256, 4), Dithered(384, 256, 17)}) {
    const Coded coded = RoundTrip(image);
    EXPECT_EQ(coded.TransformsAt(0, 0), kDifferencesTile) << image.info.width;
    EXPECT_LT(coded.size(), 0.6 * PlainSize(image)) << image.info.width;
  }
}

TEST(TransformChoice, AStripOfColoursIsCodedAsOneRowOfDifferences) {
  const Coded coded = RoundTrip(Enlarged(Ramp(256, 1, {3, 255}), 20, 400));
  EXPECT_EQ(coded.TransformsAt(0, 0), kEnlargedTile | kDifferencesTile);
}

TEST(TransformChoice, AColourBarWhoseRowsDifferBySpecksGetsDifferences) {
  Image bar = Enlarged(Ramp(256, 1, {3, 255}), 10, 160);
  for (uint32_t y = 0; y < 16; y += 2) bar.view().SetSample(100 + y, y, 0, 0);
  EXPECT_EQ(RoundTrip(bar).TransformsAt(0, 0), kDifferencesTile);
}

TEST(TransformChoice, AnEnlargementCostsWhatItsOriginalDoes) {
  for (const SampleFormat format : {SampleFormat{3, 255}, {2, 65535}}) {
    const Image small = Photograph(70, 50, format, 4);
    const double size = PlainSize(small);
    for (const auto [x, y] : {std::array{20U, 20U}, {10, 30}, {70, 10}, {15, 27}}) {
      EXPECT_LT(RoundTrip(Enlarged(small, x, y)).size(), size + 40) << x << " " << y;
    }
    EXPECT_LT(RoundTrip(Cropped(Enlarged(small, 30, 30), {2, 1, 207, 148})).size(), size + 40);
  }
}

TEST(TransformChoice, PartsOfAPictureGetTransformsOfTheirOwn) {
  const std::pair<Image, int> cases[] = {
      {Ramp(200, 180, {3, 255}), kDifferencesTile},
      {Enlarged(Photograph(100, 90, {3, 255}, 5), 20, 20), kEnlargedTile},
      {FormerJpeg(200, 180, k420), kJfifTile}};
  const Image ground = Pasted(Text(448, 256), Photograph(448, 30, {3, 255}, 6), 0, 0);
  for (const auto& [inset, transform] : cases) {
    const Image image = Pasted(ground, inset, 101, 37);
    const Coded coded = RoundTrip(image);
    EXPECT_EQ(coded.TransformsAt(200, 120), kInsetTile | transform);
    EXPECT_EQ(coded.TransformsAt(440, 120), 0);
    EXPECT_LT(coded.size(), PlainSize(image)) << transform;
    const auto& bits = coded.trace.tile_bits;
    EXPECT_NEAR(std::accumulate(bits.begin(), bits.end(), 0.0) / 8, coded.size(),
                200 + coded.size() / 8);
  }
}

TEST(TransformChoice, FindsHowAFormerJpegWasSampled) {
  constexpr ChromaAxis kCropped{ChromaAxis::kSmooth, 1}, kRepeated{ChromaAxis::kRepeated, 0};
  for (const ChromaSampling& sampling : {k444,
                                         k420,
                                         k422,
                                         {kCropped, kSmoothAxis, {7, 7, 8, 8}},
                                         {kFullAxis, kCropped, {4, 0, 8, 0}},
                                         {kRepeated, kRepeated, {8, 7, 8, 7}}}) {
    Bytes header{ByteOf(Method::kJfif)};
    sampling.Write(header);
    Bytes data = RoundTrip(FormerJpeg(131, 99, sampling)).data;
    data.resize(header.size());
    EXPECT_EQ(data, header);
  }
}

TEST(TransformChoice, ACropACaptionOrClippingKeepsMostOfTheGain) {
  const Image jpeg = FormerJpeg(256, 256, k420);
  const auto saving = [](const Image& image) {
    return 1 - RoundTrip(image).size() / PlainSize(image);
  };
  const double whole = saving(jpeg);
  EXPECT_GT(whole, 0.25);
  EXPECT_GT(saving(Cropped(jpeg, {3, 5, 250, 240})), 0.8 * whole);
  EXPECT_GT(saving(Captioned(jpeg, 16)), 0.6 * whole);
  EXPECT_GT(saving(FormerJpeg(256, 256, k420, 3, 5)), 0.5 * whole);
}

TEST(TransformChoice, ThePlanesOfAPhotographGoToThePhotoCoder) {
  const Bytes header{ByteOf(Method::kJfif), 0, 0};  // full chroma, no corrections
  const Bytes data = RoundTrip(FormerJpeg(200, 130, k444, 3, 1)).data;
  ByteReader in(data);
  ASSERT_TRUE(std::ranges::equal(in.Take(header.size()), header));
  for (int plane = 0; plane < 2; ++plane)
    EXPECT_EQ(in.Take(in.Varint())[0], ByteOf(Method::kPhoto));
  EXPECT_EQ(in.Byte(), ByteOf(Method::kPhoto));
}

TEST(TransformChoice, SlowLevelsAreNeverLarger) {
  for (const Image& image : {FormerJpeg(80, 70, k420, 4), Ramp(90, 70, {3, 255})}) {
    const double tuned = RoundTrip(image, Level::kTuned).size();
    EXPECT_LE(tuned, RoundTrip(image).size());
    EXPECT_LE(RoundTrip(image, Level::kMax).size(), tuned);
  }
}

TEST(TransformChoice, DoesNotDependOnTheThreadCount) {
  const Image image = Captioned(FormerJpeg(150, 130, k420), 16);
  Workers four(4);
  EXPECT_EQ(EncodeBlock(image.view(), {}, Level::kDefault, four), RoundTrip(image).data);
}

}  // namespace
}  // namespace splaypix::core
