#include <gtest/gtest.h>

#include "codec/block/block_codec.h"
#include "codec/block/tile_choice.h"
#include "formats/container/reader.h"
#include "formats/container/writer.h"
#include "tests/photo/pictures.h"

namespace splaypix::core {
namespace {

struct Coded {
  size_t size;
  TileMap tiles;
};

Coded RoundTrip(const Image& image, Level level = Level::kDefault) {
  Workers workers;
  const Bytes data = EncodeBlock(image.view(), {}, level, workers);
  Image back = Blank(image);
  BlockTrace trace;
  DecodeBlock(data, {}, back.view(), workers, &trace);
  EXPECT_EQ(back.samples, image.samples);
  return {data.size(), trace.tiles};
}

Image PageWithPhotograph() {
  Image page = Page(384, 256);
  CopyPixels(Photograph(192, 128, {3, 255}, 1).view(), page.view().Crop({64, 64, 192, 128}));
  return page;
}

TEST(Block, PhotographsAndPagesFindTheirCoders) {
  EXPECT_EQ(RoundTrip(Photograph(256, 192, {3, 255}, 1)).tiles.Count(TileKind::kPhoto), 12);
  EXPECT_EQ(RoundTrip(Page(256, 192)).tiles.Count(TileKind::kDrawn), 12);
}

TEST(Block, PageWithAPhotographGetsBothCoders) {
  for (const Level level : {Level::kFast, Level::kDefault}) {
    const TileMap tiles = RoundTrip(PageWithPhotograph(), level).tiles;
    EXPECT_EQ(tiles.Count(TileKind::kPhoto), 6);
    EXPECT_EQ(tiles.kinds[tiles.TileAt(64, 64)], TileKind::kPhoto);
  }
}

TEST(Block, OnlyMaxSpendsTimeOnAPhotographsFewDrawnTiles) {
  const auto drawn_tiles = [](uint32_t page_height, Level level) {
    Image photograph = Photograph(256, 1024, {3, 255}, 1);
    CopyPixels(Page(256, page_height).view(), photograph.view().Crop({0, 0, 256, page_height}));
    Workers workers;
    return GuessTiles(photograph.view(), {}, level, workers).tiles.Count(TileKind::kDrawn);
  };
  EXPECT_EQ(drawn_tiles(64, Level::kFast), 0);
  EXPECT_EQ(drawn_tiles(64, Level::kDefault), 0);
  EXPECT_EQ(drawn_tiles(64, Level::kMax), 4);
  EXPECT_EQ(drawn_tiles(256, Level::kDefault), 16);
}

TEST(Block, MixedBlockDoesNotDependOnTheThreadCount) {
  const Image page = PageWithPhotograph();
  Workers one(1), four(4);
  EXPECT_EQ(EncodeBlock(page.view(), {}, Level::kDefault, one),
            EncodeBlock(page.view(), {}, Level::kDefault, four));
}

TEST(Block, RepeatedNoiseIsCopiedNotPredicted) {
  const Image pattern = Noise(37, 29, {3, 255}, 2);
  const Image wall = Paint(512, 512, {3, 255}, [&](uint32_t x, uint32_t y, int channel) {
    return pattern.view().Sample(x % 37, y % 29, channel);
  });
  for (const Level level : {Level::kFast, Level::kDefault}) {
    EXPECT_LT(RoundTrip(wall, level).size, 3 * pattern.samples.size());
  }
}

TEST(Block, DeepPageIsDrawn) {
  const Image page = Page(256, 128);
  const Image deep = Paint(256, 128, {3, 65535}, [&](uint32_t x, uint32_t y, int channel) {
    return page.view().Sample(x, y, channel) * 257;
  });
  EXPECT_EQ(RoundTrip(deep).tiles.Count(TileKind::kDrawn), 8);
}

TEST(Block, NoiseGrowsByOneByteAtMost) {
  for (const uint32_t maxval : {255, 65535}) {
    const Image noise = Noise(150, 100, {3, maxval}, 3);
    EXPECT_LE(RoundTrip(noise).size, noise.samples.size() + 1);
  }
}

TEST(Block, MaxIsNeverLargerThanDefault) {
  for (const Image& image :
       {Photograph(100, 80, {3, 255}, 4), Page(100, 80), Noise(9, 9, {2, 9}, 5)}) {
    EXPECT_LE(RoundTrip(image, Level::kMax).size, RoundTrip(image).size);
  }
}

Image ThroughFile(const Image& image, uint32_t near, size_t* size = nullptr) {
  Workers workers;
  WriteOptions options;
  options.near = near;
  const Bytes file = EncodeSpz(image, options, workers);
  if (size != nullptr) *size = file.size();
  return SpzReader(file).DecodeImage(0, workers);
}

TEST(NearLossless, EverySampleKeepsTheBoundAndAlphaIsExact) {
  for (const Image& image : {Photograph(130, 70, {4, 255}, 6), Extremes(40, 30, {2, 255}, 7),
                             Noise(40, 30, {3, 1000}, 8), Noise(40, 30, {4, 65535}, 9)}) {
    for (const int near : {1, 2, 7, 300, 65535}) {
      const Image back = ThroughFile(image, near);
      const SampleFormat format = image.info.format;
      const Image misses =
          Paint(image.info.width, image.info.height, format, [&](auto x, auto y, int c) {
            const int moved =
                static_cast<int>(back.view().Sample(x, y, c) - image.view().Sample(x, y, c));
            return std::abs(moved) > (c < format.colours() ? near : 0);
          });
      EXPECT_EQ(misses.samples, Blank(image).samples) << near;
    }
  }
}

TEST(NearLossless, IsSmallerAndDoesNotDriftWhenRepeated) {
  const Image image = Photograph(200, 130, {3, 255}, 10);
  size_t lossless = 0, near = 0;
  ThroughFile(image, 0, &lossless);
  const Image once = ThroughFile(image, 1, &near);
  EXPECT_LT(near, lossless * 0.75);
  EXPECT_EQ(ThroughFile(once, 1).samples, once.samples);
}

TEST(NearLossless, LeavesImagesWithATransparentColourExact) {
  Image image = Noise(40, 30, {1, 255}, 11);
  image.info.chunks.push_back({"tRNS", {0, 7}, false});
  EXPECT_EQ(ThroughFile(image, 2).samples, image.samples);
}

}  // namespace
}  // namespace splaypix::core
