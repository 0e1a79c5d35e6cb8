// What the library writes is what the pages under docs/ specify.
#include <gtest/gtest.h>

#include "formats/container/writer.h"
#include "tests/drawn/pictures.h"
#include "tests/golden/golden_list.h"
#include "tests/photo/pictures.h"
#include "tests/reference/agreement.h"

namespace splaypix::core {
namespace {

std::string Photo(Level level) {
  return "photo" + std::to_string(level == Level::kFast ? 4 : static_cast<int>(level));
}
std::string Drawn(Level level, bool lean) {
  return level == Level::kMax ? "drawn1" : lean ? "drawn4" : "drawn0";
}

TEST(Reference, ReadsPhotographs) {
  for (const Level level : kLevels) {
    for (const SampleFormat format : {SampleFormat{3, 255}, {1, 1023}, {2, 65535}}) {
      ExpectAgreement(Grainy(format), level, Photo(level));
    }
  }
}

TEST(Reference, ReadsLongStreamsInSeveralSlices) {
  ExpectAgreement(Photograph(1100, 960, {1, 255}, 2), Level::kFast, "slices");
}

TEST(Reference, ReadsSampleMaps) {
  const Image photo = Photograph(128, 128, {3, 127}, 3);
  const auto sample = [&](uint32_t x, uint32_t y, int c) { return photo.view().Sample(x, y, c); };
  ExpectAgreement(
      Paint(128, 128, {4, 255},
            [&](uint32_t x, uint32_t y, int c) { return c == 3 ? 200 : sample(x, y, 0); }),
      Level::kDefault, "map3");
  ExpectAgreement(Paint(128, 128, {1, 65535},
                        [&](uint32_t x, uint32_t y, int c) { return sample(x, y, c) * 301; }),
                  Level::kDefault, "map4");
  ExpectAgreement(
      Paint(128, 128, {3, 65535},
            [&](uint32_t x, uint32_t y, int c) { return sample(x, y, c) * (301 + 70 * c); }),
      Level::kDefault, "map8");
}

TEST(Reference, ReadsDrawings) {
  for (const Level level : kLevels) {
    for (const SampleFormat format :
         {SampleFormat{1, 100}, {2, 255}, {3, 255}, {4, 255}, {4, 65535}}) {
      ExpectAgreement(Drawing(format), level, Drawn(level, format.pixel_bytes() <= 4));
    }
    ExpectAgreement(Drawing({4, 255}, 1, true, 255), level, Drawn(level, true) + " grey");
    ExpectAgreement(Drawing({4, 65535}, 257, false, 514), level, Drawn(level, false) + " doubled");
    ExpectAgreement(Drawing({2, 65535}, 257), level, Drawn(level, true) + " doubled");
  }
}

TEST(Reference, ReadsTwoColours) {
  const Image page = Page(101, 70);
  for (const Level level : kLevels) {
    ExpectAgreement(Paint(101, 70, {3, 255},
                          [&](uint32_t x, uint32_t y, int c) {
                            return page.view().Sample(x, y, 0) > 128 ? 250 : 9 * c;
                          }),
                    level, level == Level::kMax ? "drawn3" : "drawn2");
  }
}

TEST(Reference, ReadsPalettes) {
  Image image = ScrambledPalette(101, 70);
  const Bytes colours = image.info.chunks[0].data;
  for (const bool transparent : {false, true}) {
    image.info.chunks = {{"PLTE", colours}, {"tEXt", {'a', 0, 'b'}}};
    if (transparent) image.info.chunks.push_back({"tRNS", {0, 128, 250}});
    for (const Level level : kLevels)
      ExpectAgreement(image, level, Drawn(level, false) + " indexed");
  }
  const reference::Palette palette = Decode(Encode(image, Level::kFast)).palette;
  for (int i = 0; i < 768; ++i) ASSERT_EQ(palette.at(i / 3)[i % 3], colours[i]);
  EXPECT_EQ(palette[1][3], 128);
}

TEST(Reference, ReadsMixedBlocks) {
  const Image photo = Photograph(64, 320, {3, 255}, 4), page = Drawing({3, 255});
  const Image image = Paint(192, 320, {3, 255}, [&](uint32_t x, uint32_t y, int c) {
    return x < 64 ? photo.view().Sample(x, y, c) : page.view().Sample(x % 101, y % 70, c);
  });
  for (const Level level : kLevels) ExpectAgreement(image, level, "mixed");
}

TEST(Reference, ReadsRawAndNearBlocks) {
  ExpectAgreement(Noise(2050, 2, {3, 65535}, 6), Level::kFast, "raw raw");
  ExpectAgreement(Photograph(64, 64, {4, 255}, 7), Level::kDefault, "near", 2);
}

TEST(Reference, ReadsTheGoldenFilesWhichTakeEveryRoute) {
  std::string routes;
  for (const golden::Entry& entry : golden::Entries()) {
    if (!entry.is_image() || entry.name.starts_with("classic")) continue;
    golden::Hash hash;
    for (const reference::Decoded& image : DecodeAll(entry.Load())) {
      routes += image.route;
      for (const uint16_t sample : image.picture.samples) {
        const uint8_t bytes[] = {static_cast<uint8_t>(sample), static_cast<uint8_t>(sample >> 8)};
        hash.Add({bytes, image.picture.deep() ? 2U : 1U});
      }
    }
    EXPECT_EQ(hash.value, entry.content) << entry.name;
  }
  for (const char* route : {"photo0 words rgb",
                            "photo0 words yuv",
                            "photo1 words rgb",
                            "photo1 words yuv",
                            "photo2 arithmetic rgb",
                            "photo2 arithmetic yuv",
                            "slices",
                            "map3",
                            "map4",
                            "map8",
                            "drawn0 grey",
                            "drawn0 doubled",
                            "drawn0 indexed",
                            "drawn1 grey",
                            "drawn1 doubled",
                            "drawn1 indexed",
                            "drawn2",
                            "drawn3",
                            "drawn4 counted",
                            "drawn4 grey",
                            "drawn4 doubled",
                            "streamed",
                            "split",
                            "drawn5",
                            "drawn6",
                            "photo3",
                            "photo4",
                            "insets",
                            "enlarged",
                            "jfif",
                            "differences",
                            "mixed",
                            "near",
                            "raw"}) {
    EXPECT_NE(routes.find(route), std::string::npos) << route;
  }
}

TEST(Reference, ChecksTheChecksums) {
  Bytes file = Encode(Noise(4, 4, {3, 255}, 8), Level::kFast);
  file[file.size() / 2] ^= 1;
  EXPECT_THROW(Decode(file), std::runtime_error);
}

}  // namespace
}  // namespace splaypix::core
