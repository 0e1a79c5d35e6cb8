// The lean stream and the models of steps and of blending, on blocks large enough to reach all
// their parts.
#include <gtest/gtest.h>

#include "codec/base/simd.h"
#include "codec/drawn/drawn_coder.h"
#include "codec/drawn/lean/lean_coder.h"
#include "tests/drawn/pictures.h"

namespace splaypix::core {
namespace {

constexpr SampleFormat kNarrowFormats[] = {{1, 255}, {2, 200},  {3, 255},
                                           {4, 255}, {1, 4095}, {2, 65535}};

TileMap AllDrawn(const Image& image) {
  return {image.info.width, image.info.height, TileKind::kDrawn};
}

Bytes Encoded(const Image& image, Level level, int threads = 1) {
  Workers workers(threads);
  return EncodeDrawn(image.view(), AllDrawn(image), {}, level, nullptr, &workers);
}

// Over rows that hold something else, on which nothing may depend.
Image Decoded(ByteSpan data, const Image& like, int threads = 1) {
  Workers workers(threads);
  Image image = like;
  std::ranges::fill(image.samples, 0xA5);
  DecodeDrawn(data, AllDrawn(image), {}, image.view(), nullptr, &workers);
  return image;
}

drawn::Model ModelOf(ByteSpan data) { return static_cast<drawn::Model>(data[0] >> 5); }

// Those of the first slice, where the header is one byte.
int SliceFlags(ByteSpan data) { return data[1] % (1 << drawn::lean::kSliceFlagBits); }

TEST(Lean, LevelFastStreamsManyLettersAndCountsFew) {
  EXPECT_EQ(SliceFlags(Encoded(BusyDrawing(200, 150, {3, 255}), Level::kFast)),
            drawn::lean::kStreamedFlag);
  EXPECT_EQ(SliceFlags(Encoded(BusyDrawing(40, 30, {3, 255}), Level::kFast)), 0);
}

TEST(Lean, EveryInstructionSetWritesAndReadsTheSameBytes) {
  for (const SampleFormat format : kNarrowFormats) {
    const Image image = BusyDrawing(259, 190, format);
    for (const Level level : {Level::kFast, Level::kDefault}) {
      const Bytes data = Encoded(image, level);
      for (const SimdTarget& target : AvailableTargets()) {
        ASSERT_TRUE(UseInstructionSet(target.name));
        EXPECT_TRUE(Encoded(image, level) == data) << target.name;
        EXPECT_TRUE(Decoded(data, image).samples == image.samples) << target.name;
      }
      UseInstructionSet(AvailableTargets().front().name);
    }
  }
}

TEST(Lean, ALargeBlockHasTwoSlicesWhateverTheThreads) {
  const Image image = WideScreen({3, 255});
  const Bytes data = Encoded(image, Level::kFast);
  EXPECT_NE(SliceFlags(data) & drawn::lean::kMoreSlicesFlag, 0);
  EXPECT_TRUE(Encoded(image, Level::kFast, 3) == data);
  for (const int threads : {1, 3})
    EXPECT_TRUE(Decoded(data, image, threads).samples == image.samples);
}

TEST(Lean, DamagedStreamsThrowOrDecodeWithinTheirRows) {
  const Image image = BusyDrawing(200, 150, {3, 255});
  const Bytes intact = Encoded(image, Level::kFast);
  std::mt19937 random(1);
  int refused = 0;
  for (int trial = 0; trial < 200; ++trial) {
    Bytes data = intact;
    data[1 + random() % (data.size() - 1)] ^= 1 + random() % 255;
    try {
      Decoded(data, image);
    } catch (const Error& error) {
      ASSERT_EQ(error.fault(), Fault::kDamaged);
      ++refused;
    }
  }
  EXPECT_GT(refused, 100);
}

TEST(Lean, ASliceCannotCopyFromAnother) {
  // The second tile copies the first. Told that they are two slices, the decoder must refuse.
  const Image noise = Noise(64, 64, {1, 255}, 1);
  const Image twice = Paint(128, 64, {1, 255}, [&](uint32_t x, uint32_t y, int) {
    return noise.view().Sample(x % 64, y, 0);
  });
  TileMap tiles = AllDrawn(twice);
  tiles.kinds[0] = TileKind::kPhoto;
  const Bytes copy = EncodeDrawn(twice.view(), tiles, {}, Level::kDefault);
  ASSERT_LT(copy.size(), 400U);

  const Bytes first = Encoded(noise, Level::kDefault);
  ByteReader in(ByteSpan(first).subspan(1));
  const uint64_t opening = in.Varint();
  Bytes data{first[0]};
  AppendVarint(data, opening | drawn::lean::kMoreSlicesFlag);
  AppendVarint(data, 1);
  AppendVarint(data, in.rest().size() - (opening >> drawn::lean::kSliceFlagBits));
  Append(data, in.rest());
  Append(data, ByteSpan(copy).subspan(1));
  EXPECT_THROW(Decoded(data, twice), Error);
}

TEST(Lean, EveryNumberLiesInTheRangeOfItsLetter) {
  for (uint32_t number = 0; number < 65536; ++number) {
    const auto [first, raw_bits] =
        drawn::lean::kNumberRanges.at(drawn::lean::LetterOfNumber(number));
    ASSERT_EQ((number - first) >> raw_bits, 0U) << number;
  }
}

TEST(Steps, ADepthMapTakesThemAndIsMuchSmaller) {
  const Image depth = DepthMap(200, 150);
  const Bytes data = Encoded(depth, Level::kDefault);
  EXPECT_EQ(ModelOf(data), drawn::Model::kSteps);
  EXPECT_LT(data.size(), Encoded(depth, Level::kFast).size() * 4 / 5);
  EXPECT_TRUE(Decoded(data, depth).samples == depth.samples);
}

TEST(Steps, ValuesThatOnlyOtherTilesHaveAreNoObstacle) {
  const Image depth = DepthMap(200, 150), noise = Noise(64, 64, {1, 65535}, 2);
  Image image = depth;
  CopyPixels(noise.view(), image.view().Crop({64, 64, 64, 64}));
  TileMap tiles = AllDrawn(image);
  tiles.kinds[tiles.TileAt(64, 64)] = TileKind::kPhoto;
  const Bytes data = EncodeDrawn(image.view(), tiles, {}, Level::kDefault);
  ASSERT_EQ(ModelOf(data), drawn::Model::kSteps);
  Image decoded = Blank(image);
  CopyPixels(noise.view(), decoded.view().Crop({64, 64, 64, 64}));
  DecodeDrawn(data, tiles, {}, decoded.view());
  EXPECT_TRUE(decoded.samples == image.samples);
}

TEST(Steps, GiveWayWhereCopiesAreSmaller) {
  const Image patch = DepthMap(48, 40);
  const Image tiled = Paint(384, 320, patch.info.format, [&](uint32_t x, uint32_t y, int) {
    return patch.view().Sample(x % 48, y % 40, 0);
  });
  EXPECT_EQ(ModelOf(Encoded(tiled, Level::kDefault)), drawn::Model::kLean);
}

TEST(TwoColours, APageIsBlendedAtDefaultAndLeanAtFast) {
  const Image page = ScannedPage(1001, 902);
  const Bytes data = Encoded(page, Level::kDefault), fast = Encoded(page, Level::kFast);
  EXPECT_EQ(ModelOf(data), drawn::Model::kTwoColoursBlended);
  EXPECT_EQ(ModelOf(fast), drawn::Model::kLean);
  EXPECT_LT(data.size(), fast.size());
  EXPECT_TRUE(Decoded(data, page).samples == page.samples);
}

TEST(TwoColours, SmallImagesAndHalftonesAreMixedAtDefault) {
  for (const Image& image : {ScannedPage(200, 150), Halftone(400, 300, {1, 255})}) {
    EXPECT_EQ(ModelOf(Encoded(image, Level::kDefault)), drawn::Model::kTwoColours);
  }
}

TEST(TwoColours, APatternThatRepeatsIsCopied) {
  const Image patch = Noise(41, 37, {1, 1}, 1);
  for (const SampleFormat format : {SampleFormat{1, 255}, {3, 65535}}) {
    const Image tiled = Paint(500, 400, format, [&](uint32_t x, uint32_t y, int) {
      return patch.view().Sample(x % 41, y % 37, 0) * format.maxval;
    });
    for (const Level level : {Level::kFast, Level::kDefault}) {
      const Bytes data = Encoded(tiled, level);
      EXPECT_LT(data.size(), 1000U);  // of which the patch takes 190
      EXPECT_TRUE(Decoded(data, tiled).samples == tiled.samples);
    }
  }
}

TEST(Lean, DitherOfFewShadesIsCountedEvenAtFast) {
  const Image photo = Photograph(256, 256, {1, 255}, 1);
  const Image dither = Paint(256, 256, {1, 255}, [&](uint32_t x, uint32_t y, int) {
    return (photo.view().Sample(x, y, 0) * 3 + (x ^ y) % 2 * 128 + y % 2 * 64) / 256 * 85;
  });
  const Bytes data = Encoded(dither, Level::kFast);
  ASSERT_EQ(ModelOf(data), drawn::Model::kLean);
  EXPECT_EQ(SliceFlags(data), 0);
}

TEST(TwoColours, DitherTakesLessThanItsBitsAtFast) {
  std::mt19937 random(1);
  const Image dither = Paint(512, 512, {1, 255}, [&](uint32_t x, uint32_t, int) -> uint32_t {
    return random() % 512 < x ? 255 : 0;
  });
  const Bytes data = Encoded(dither, Level::kFast);
  // The entropy of such a ramp is 0.72 bits a pixel.
  EXPECT_LT(data.size() * 8, dither.samples.size() * 9 / 10);
  EXPECT_TRUE(Decoded(data, dither).samples == dither.samples);
}

TEST(Steps, AnOrdinaryGreyDrawingStaysLean) {
  EXPECT_EQ(ModelOf(Encoded(BusyDrawing(200, 150, {1, 255}), Level::kDefault)),
            drawn::Model::kLean);
}

}  // namespace
}  // namespace splaypix::core
