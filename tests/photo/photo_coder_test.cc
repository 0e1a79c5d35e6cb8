#include "codec/photo/photo_coder.h"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "codec/base/simd.h"
#include "codec/photo/models/model.h"
#include "tests/photo/pictures.h"

namespace splaypix::core {
namespace {

TileMap AllPhoto(const Image& image) {
  return {image.info.width, image.info.height, TileKind::kPhoto};
}

Bytes Encode(const Image& image, Level level, int threads = 1) {
  Workers workers(threads);
  Bytes data;
  EncodePhoto(image.view(), AllPhoto(image), level, workers, data);
  return data;
}

Bytes Decode(ByteSpan data, const Image& like, int threads = 1) {
  Workers workers(threads);
  Image image = Blank(like);
  DecodePhoto(data, AllPhoto(image), image.view(), workers);
  return image.samples;
}

TEST(PhotoCoder, RandomSizesAndFormatsRoundTrip) {
  std::mt19937 random(1);
  constexpr uint32_t kMaxvals[] = {255, 255, 31, 256, 4095, 65535};
  for (uint32_t round = 0; round < 24; ++round) {
    const uint32_t width = 1 + random() % (1 + 9 * round), height = 1 + random() % (1 + 6 * round);
    const SampleFormat format{static_cast<int>(round % 4) + 1, kMaxvals[random() % 6]};
    const Image image = Photograph(width, height, format, round);
    const Level level = kLevels[round % 8 == 7 ? 2 : round / 4 % 2];
    EXPECT_EQ(Decode(Encode(image, level), image), image.samples) << round;
  }
}

TEST(PhotoCoder, NoiseAndExtremeValuesRoundTrip) {
  for (const Level level : kLevels) {
    for (const uint32_t maxval : {255, 65535}) {
      for (const Image& image : {Noise(70, 65, {3, maxval}, 1), Extremes(70, 65, {3, maxval}, 2)}) {
        EXPECT_EQ(Decode(Encode(image, level), image), image.samples);
      }
    }
  }
}

// A photograph beside noise and extremes, where the sums of the kernels wrap and saturate.
Image Patchwork(SampleFormat format) {
  Image image = Photograph(250, 70, format, 3);
  CopyPixels(Noise(50, 70, format, 4).view(), image.view().Crop({100, 0, 50, 70}));
  CopyPixels(Extremes(60, 70, format, 5).view(), image.view().Crop({170, 0, 60, 70}));
  return image;
}

class EveryTarget : public testing::TestWithParam<Level> {
  void TearDown() override { UseInstructionSet(AvailableTargets().front().name); }
};

TEST_P(EveryTarget, GivesTheSameBytesAndPixels) {
  if (AvailableTargets().size() == 1) GTEST_SKIP() << "only " << InstructionSet() << " runs here";
  // The scalar kernels of level max take seconds for each plane.
  const int deep_channels = GetParam() == Level::kMax ? 1 : 4;
  for (const Image& image : {Patchwork({3, 255}), Patchwork({deep_channels, 65535})}) {
    const Bytes expected = Encode(image, GetParam());
    for (const SimdTarget& target : AvailableTargets()) {
      ASSERT_TRUE(UseInstructionSet(target.name));
      EXPECT_EQ(Encode(image, GetParam()), expected) << target.name;
      if (GetParam() != Level::kMax)
        EXPECT_EQ(Decode(expected, image), image.samples) << target.name;
    }
    UseInstructionSet(AvailableTargets().front().name);
  }
}
INSTANTIATE_TEST_SUITE_P(PhotoCoder, EveryTarget, testing::ValuesIn(kLevels));

TEST(PhotoCoder, BytesDoNotDependOnTheThreadCount) {
  const Image image = Photograph(1100, 800, {1, 255}, 6);
  const Bytes expected = Encode(image, Level::kFast);
  ASSERT_EQ(expected[2], 4) << "slices";
  for (const int threads : {2, 3, 8}) {
    EXPECT_EQ(Encode(image, Level::kFast, threads), expected);
    EXPECT_EQ(Decode(expected, image, threads), image.samples);
  }
}

TEST(PhotoCoder, LeavesOtherTilesAlone) {
  const Image image = Photograph(130, 64, {3, 255}, 7);
  TileMap tiles = AllPhoto(image);
  tiles.kinds[1] = TileKind::kDrawn;
  Workers workers;
  Bytes data;
  EncodePhoto(image.view(), tiles, Level::kFast, workers, data);
  Image decoded = Blank(image), expected = image;
  DecodePhoto(data, tiles, decoded.view(), workers);
  CopyPixels(Blank(image).view().Crop(tiles.Bounds(1)), expected.view().Crop(tiles.Bounds(1)));
  EXPECT_EQ(decoded.samples, expected.samples);
}

TEST(PhotoCoder, TileBitsAddUpToTheSize) {
  const Image image = Photograph(256, 192, {3, 255}, 8);
  Workers workers;
  Bytes data;
  std::vector<uint32_t> bits(12);
  EncodePhoto(image.view(), AllPhoto(image), Level::kDefault, workers, data, &bits);
  EXPECT_NEAR(std::accumulate(bits.begin(), bits.end(), 0.0) / 8 / data.size(), 1, 0.05);
}

TEST(PhotoCoder, MaxLearnsWhichColoursAreMissing) {
  Image image = Photograph(256, 256, {3, 255}, 9);
  for (size_t i = 0; i < image.samples.size(); i += 3) {
    const int green = image.samples[i + 1];
    image.samples[i + 2] = green + (image.samples[i + 2] - green) / 3 * 3;
  }
  const Bytes data = Encode(image, Level::kMax);
  EXPECT_LT(data.size(), Encode(image, Level::kDefault).size() * 0.9);
  EXPECT_EQ(Decode(data, image), image.samples);
}

TEST(PhotoCoder, DamageThrowsOrChangesPixels) {
  const Image image = Photograph(70, 40, {1, 4095}, 10);
  std::mt19937 random(11);
  for (const Level level : {Level::kFast, Level::kMax}) {
    const Bytes data = Encode(image, level);
    for (int round = 0; round < 8; ++round) {
      Bytes damaged = data;
      damaged[3 + random() % (data.size() - 8)] ^= 1 << random() % 4;
      if (round % 4 == 0) damaged.resize(random() % (data.size() - 8));
      try {
        EXPECT_NE(Decode(damaged, image), image.samples);
      } catch (const Error& error) {
        EXPECT_EQ(error.fault(), Fault::kDamaged);
      }
    }
  }
}

TEST(PhotoCoder, LaterModelIsUnsupportedNotDamaged) {
  try {
    PhotoModel::Numbered(static_cast<int>(kArchitectures.size()));
    FAIL();
  } catch (const Error& error) {
    EXPECT_EQ(error.fault(), Fault::kUnsupported);
  }
}

TEST(KernelTables, SeesOnlyEarlierStepsOfItsOwnPlane) {
  for (int number = 0; number < static_cast<int>(kArchitectures.size()); ++number) {
    const KernelTables& tables = PhotoModel::Numbered(number).tables();
    for (int tap = 0; tap < kArchitectures[number].value_taps; ++tap) {
      ASSERT_EQ(tables.Taps(0)[tap], kSteps * KernelTables::kTapStride);
      for (int step = 1; step < kSteps; ++step) {
        ASSERT_LT(tables.Taps(step)[tap], step * KernelTables::kTapStride);
      }
    }
  }
}

}  // namespace
}  // namespace splaypix::core
