#include <gtest/gtest.h>

#include "codec/block/block_codec.h"
#include "codec/block/repeats.h"
#include "tests/photo/pictures.h"

namespace splaypix::core {
namespace {

Image Tiled(const Image& picture, uint32_t across, uint32_t down) {
  const auto [width, height] = std::pair(picture.info.width, picture.info.height);
  return Paint(across * width, down * height, picture.info.format,
               [&picture](uint32_t x, uint32_t y, int c) {
                 return picture.view().Sample(x % picture.info.width, y % picture.info.height, c);
               });
}

size_t Size(const Image& image, Level level) {
  Workers workers(1);
  const Bytes data = EncodeBlock(image.view(), {}, level, workers);
  Image decoded = Blank(image);
  DecodeBlock(data, {}, decoded.view(), workers);
  EXPECT_TRUE(decoded.samples == image.samples);
  return data.size();
}

TEST(Repeats, CopiesOfAPhotographCostLittleAtAnyShift) {
  for (const SampleFormat format : {SampleFormat{3, 255}, {1, 255}, {1, 4095}}) {
    const Image photo = Photograph(373, 301, format, 5);
    for (const Level level : {Level::kFast, Level::kDefault}) {
      SCOPED_TRACE(testing::Message() << format.channels << " channels, maxval " << format.maxval
                                      << ", level " << static_cast<int>(level));
      const size_t once = Size(photo, level);
      EXPECT_LT(Size(Tiled(photo, 1, 2), level), once * 13 / 10);
      EXPECT_LT(Size(Tiled(photo, 3, 1), level), once * 13 / 10);
    }
  }
}

TEST(Repeats, APhotographWithoutAnyKeepsItsTiles) {
  for (const uint32_t width : {1, 5, 17, 400}) {
    const Image photo = Photograph(width, 300, {3, 255}, 6);
    TileMap tiles(width, 300, TileKind::kPhoto);
    DrawRepeatedTiles(photo.view(), tiles);
    EXPECT_EQ(tiles.Count(TileKind::kDrawn), 0U);
  }
}

}  // namespace
}  // namespace splaypix::core
