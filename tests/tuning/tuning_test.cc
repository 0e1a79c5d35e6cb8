#include <gtest/gtest.h>

#include "codec/base/simd.h"
#include "codec/photo/photo_coder.h"
#include "tests/tuning/fixtures.h"

namespace splaypix::core {
namespace {

TileMap AllPhoto(const Image& image) {
  return {image.info.width, image.info.height, TileKind::kPhoto};
}

Bytes Encode(const Image& image, const Request& request, int threads = 1) {
  Workers workers(threads);
  Bytes data;
  EncodePhoto(image.view(), AllPhoto(image), request, workers, data);
  return data;
}

Bytes EncodeWith(const Tuning& tuning, const Image& image, Level level) {
  Workers workers;
  Bytes data;
  EncodePhotoWith(tuning, image.view(), AllPhoto(image), level, workers, data);
  return data;
}

Bytes Decode(ByteSpan data, const Image& like) {
  Workers workers(2);
  Image image = Blank(like);
  DecodePhoto(data, AllPhoto(image), image.view(), workers);
  return image.samples;
}

const ModelData& BuiltIn() { return PhotoModel::Numbered(kTunableModel).data(); }

Tuning TuningOf(const Bytes& stream, int channels) {
  ByteReader in(ByteSpan(stream).subspan(3));
  return ReadTuning(BuiltIn(), channels, in.Take(in.Varint()));
}

class Tuned : public testing::Test {
  void TearDown() override { UseInstructionSet(AvailableTargets().front().name); }
};

TEST_F(Tuned, LearnsTheParityOfADemosaicedFrame) {
  const Image image = Demosaiced(250, 190, {3, 255});
  const Bytes data = Encode(image, Level::kTuned);
  ASSERT_EQ(data[0], kTunedModel);
  EXPECT_EQ(Decode(data, image), image.samples);
  EXPECT_LT(data.size(), Encode(image, Level::kDefault).size() * 0.85);

  Tuning tuning = TuningOf(data, 3);
  EXPECT_EQ(EncodeWith(tuning, image, Level::kTuned), data);
  for (PlaneTuning& plane : tuning) std::ranges::fill(plane.variants, Changes());
  EXPECT_GT(EncodeWith(tuning, image, Level::kTuned).size(), data.size() * 1.05);
}

TEST_F(Tuned, GainsOnDeepSamplesAndOnAlpha) {
  const Image image = Demosaiced(200, 130, {2, 4095});
  const Bytes data = Encode(image, Level::kTuned);
  EXPECT_EQ(Decode(data, image), image.samples);
  EXPECT_LT(data.size(), Encode(image, Level::kDefault).size() * 0.95);
}

TEST_F(Tuned, StoresAPriorForLettersUnlikeAPhotographs) {
  const Image image = Noise(150, 120, {1, 2}, 1);
  const Bytes data = Encode(image, Level::kTuned);
  ASSERT_EQ(data[0], kTunedModel);
  EXPECT_EQ(Decode(data, image), image.samples);
  Tuning tuning = TuningOf(data, 1);
  std::ranges::fill(tuning[0].priors, StoredPrior());
  EXPECT_GT(EncodeWith(tuning, image, Level::kTuned).size(), data.size());
}

TEST_F(Tuned, IsNeverLargerThanDefault) {
  for (const Image& image : {Photograph(60, 50, {3, 255}, 1), Photograph(130, 130, {1, 255}, 2),
                             Noise(1000, 17, {1, 65535}, 3), Extremes(130, 130, {1, 65535}, 4)}) {
    const Bytes data = Encode(image, Level::kTuned);
    EXPECT_LE(data.size(), Encode(image, Level::kDefault).size());
    EXPECT_EQ(Decode(data, image), image.samples);
  }
}

TEST_F(Tuned, BytesDependNeitherOnThreadsNorOnTheInstructionSet) {
  const Image image = Demosaiced(150, 140, {1, 255});
  const Bytes expected = Encode(image, Level::kTuned);
  ASSERT_EQ(expected[0], kTunedModel);
  EXPECT_EQ(Encode(image, Level::kTuned, 3), expected);
  for (const SimdTarget& target : AvailableTargets()) {
    ASSERT_TRUE(UseInstructionSet(target.name));
    EXPECT_EQ(Encode(image, Level::kTuned), expected) << target.name;
  }
}

TEST_F(Tuned, ProgressMovesDuringTrainingAndCancelsIt) {
  struct Cancelled {};
  std::vector<double> shares;
  const auto listener = [&](uint32_t done, uint32_t total) {
    shares.push_back(1.0 * done / total);
    if (shares.size() == 3) throw Cancelled();
  };
  EXPECT_THROW(Encode(Demosaiced(150, 140, {1, 255}), {Level::kTuned, listener}), Cancelled);
  ASSERT_EQ(shares.size(), 3);
  EXPECT_LT(shares[0], shares[1]);
  EXPECT_LT(shares[1], shares[2]);
  EXPECT_LT(shares[2], 1);
}

TEST_F(Tuned, AnyTuningDecodesAlikeOnEveryTarget) {
  for (const int channels : {2, 3}) {
    const Image image = Photograph(70, 20, {channels, channels == 2 ? 65535U : 255U}, 5);
    const Tuning tuning = RandomTuning(channels, Changes::kMaxMultiple, channels);
    for (const Level level : {Level::kTuned, Level::kMax}) {
      const Bytes data = EncodeWith(tuning, image, level);
      for (const SimdTarget& target : AvailableTargets()) {
        ASSERT_TRUE(UseInstructionSet(target.name));
        EXPECT_EQ(Decode(data, image), image.samples) << target.name;
      }
      UseInstructionSet(AvailableTargets().front().name);
    }
  }
}

TEST_F(Tuned, AnyBytesAreAValidTuningOrDamage) {
  std::mt19937 random(6);
  int accepted = 0, refused = 0;
  const Bytes stored = WriteTuning(BuiltIn(), RandomTuning(1, 9, 7));
  for (int round = 0; round < 60; ++round) {
    Bytes damaged = stored;
    damaged[damaged.size() - 1 - random() % (1 + 10 * round)] ^= 1 << random() % 8;
    try {
      const Tuning tuning = ReadTuning(BuiltIn(), 1, damaged);
      for (const StoredPrior& prior : tuning[0].priors) {
        EXPECT_NE(prior.levels.size(), 1);
        EXPECT_LE(prior.levels.size(), LetterPrior::kMaxLetters);
        for (const int level : prior.levels) EXPECT_LE(level, StoredPrior::kMaxLevel);
      }
      ++accepted;
    } catch (const Error& error) {
      EXPECT_EQ(error.fault(), Fault::kDamaged);
      ++refused;
    }
  }
  EXPECT_GT(accepted, 0);
  EXPECT_GT(refused, 0);
}

TEST_F(Tuned, TheNextModelIsUnsupportedNotDamaged) {
  const Image image = Photograph(20, 20, {1, 255}, 8);
  Bytes data = Encode(image, Level::kDefault);
  data[0] = kArchitectures.size();
  try {
    Decode(data, image);
    FAIL();
  } catch (const Error& error) {
    EXPECT_EQ(error.fault(), Fault::kUnsupported);
  }
}

}  // namespace
}  // namespace splaypix::core
