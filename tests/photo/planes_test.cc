#include <gtest/gtest.h>

#include <random>

#include "codec/planes/colour_transform.h"
#include "codec/planes/sample_map.h"
#include "tests/photo/pictures.h"

namespace splaypix::core {
namespace {

const std::vector<Rect> kWhole = {{0, 0, 120, 90}};

// Checks that the map is undone through its stored form.
SampleFormat MappedFormatOf(const Image& image) {
  const SampleMap map = SampleMap::Find(image.view(), kWhole);
  const PixelBuffer mapped(image.info.width, image.info.height, map.MappedFormat());
  map.Apply(image.view(), kWhole, mapped.view());
  Bytes stored;
  map.Write(stored);
  ByteReader in(stored);
  Image back = Blank(image);
  SampleMap::Read(in, image.info.format).Undo(mapped.view(), kWhole, back.view());
  EXPECT_EQ(back.samples, image.samples);
  return map.MappedFormat();
}

Image FromNoise(SampleFormat format, const std::function<uint32_t(uint32_t, int)>& sample) {
  std::mt19937 random(1);
  return Paint(120, 90, format, [&](auto, auto, int c) { return sample(random() % 256, c); });
}

TEST(SampleMap, LeavesAPhotographAlone) {
  EXPECT_TRUE(SampleMap::Find(Photograph(120, 90, {4, 255}, 1).view(), kWhole).changes_nothing());
}

TEST(SampleMap, DropsAlphaOnlyWhereItIsConstant) {
  Image image = FromNoise({4, 255}, [](uint32_t value, int c) { return c == 3 ? 200 : value; });
  EXPECT_EQ(MappedFormatOf(image).channels, 3);
  image.samples.back() = 199;
  EXPECT_EQ(MappedFormatOf(image).channels, 4);
}

TEST(SampleMap, NoticesGreyStoredAsColour) {
  Image image = Paint(120, 90, {4, 255}, [](auto x, auto y, int c) { return c == 3 ? x : x + y; });
  EXPECT_EQ(MappedFormatOf(image).channels, 2);
  image.samples[image.samples.size() - 2] ^= 1;
  EXPECT_EQ(MappedFormatOf(image).channels, 4);
}

TEST(SampleMap, EightBitsStoredAsSixteenBecomeEightAgain) {
  const Image image =
      FromNoise({4, 65535}, [](uint32_t v, int c) { return c == 3 ? 65535 : v * 257; });
  EXPECT_EQ(MappedFormatOf(image), (SampleFormat{3, 255}));
}

TEST(SampleMap, ColoursWithDifferentStepsGetATableEach) {
  const Image image =
      FromNoise({3, 255}, [](uint32_t v, int c) { return v & (c == 1 ? 252 : 248); });
  EXPECT_EQ(MappedFormatOf(image), (SampleFormat{3, 63}));
}

TEST(SampleMap, GapsByChanceAreNotWorthATable) {
  EXPECT_EQ(MappedFormatOf(Noise(120, 90, {1, 65535}, 2)).maxval, 65535);
}

TEST(ColourTransform, IsYuvOnlyWhereTheChannelsGoTogether) {
  EXPECT_EQ(ChooseColourTransform(Photograph(120, 90, {3, 255}, 3).view(), kWhole),
            ColourTransform::kYuv);
  const Image stain = FromNoise({3, 255}, [](uint32_t v, int c) { return c == 1 ? v : v / 64; });
  EXPECT_EQ(ChooseColourTransform(stain.view(), kWhole), ColourTransform::kRgb);
}

}  // namespace
}  // namespace splaypix::core
