// Tuned photo streams against the reference decoder.
#include <gtest/gtest.h>

#include "codec/photo/photo_coder.h"
#include "tests/reference/agreement.h"
#include "tests/tuning/fixtures.h"

namespace splaypix::core {
namespace {

void ExpectReferenceReads(const Bytes& stream, const Image& image, const TileMap& tiles) {
  const SampleFormat format = image.info.format;
  reference::Trained trained;
  trained.photo[kTunableModel] = WriteModelData(PhotoModel::Numbered(kTunableModel).data());
  reference::Picture picture{static_cast<int>(image.info.width),
                             static_cast<int>(image.info.height), format.channels,
                             static_cast<int>(format.maxval)};
  std::string route;
  reference::DecodePhoto(reference::Reader(stream), std::vector<bool>(tiles.kinds.size()), trained,
                         picture, route);
  EXPECT_TRUE(route.starts_with("photo3")) << route;
  const Image decoded =
      Paint(image.info.width, image.info.height, format, [&](uint32_t x, uint32_t y, int channel) {
        return picture.At({static_cast<int>(x), static_cast<int>(y)}, channel);
      });
  EXPECT_EQ(decoded.samples, image.samples);
}

TEST(Reference, ReadsWhatLevelTunedTrains) {
  const Image image = Demosaiced(190, 128, {1, 255});
  const TileMap tiles(190, 128, TileKind::kPhoto);
  Workers workers;
  Bytes stream;
  EncodePhoto(image.view(), tiles, Level::kTuned, workers, stream);
  ExpectReferenceReads(stream, image, tiles);
}

TEST(Reference, ReadsAnyTuning) {
  const TileMap tiles(64, 50, TileKind::kPhoto);
  for (int round = 0; round < 8; ++round) {
    SCOPED_TRACE(round);
    const int channels = round % 4 + 1;
    const Image image = Photograph(64, 50, {channels, round % 3 == 0 ? 65535U : 255U}, round);
    Workers workers;
    Bytes stream;
    EncodePhotoWith(RandomTuning(channels, round % 2 == 0 ? 2 : Changes::kMaxMultiple, round),
                    image.view(), tiles, round < 4 ? Level::kTuned : Level::kMax, workers, stream);
    ExpectReferenceReads(stream, image, tiles);
  }
}

}  // namespace
}  // namespace splaypix::core
