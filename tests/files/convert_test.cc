#include "formats/other_formats/convert.h"

#include "formats/other_formats/common/metadata.h"
#include "tests/files/expect.h"

namespace splaypix::fixtures {
namespace {

using core::ConvertTo;
constexpr auto kPng = core::SourceFormat::kPng, kPbm = core::SourceFormat::kPbm,
               kPgm = core::SourceFormat::kPgm, kPpm = core::SourceFormat::kPpm,
               kPam = core::SourceFormat::kPam;

Image Row(core::SampleFormat format, const Bytes& samples, const std::vector<Chunk>& chunks = {}) {
  Image image = MakeImage(samples.size() / format.pixel_bytes(), 1, format);
  image.samples = samples;
  image.info.chunks = chunks;
  image.info.indexed = core::FindChunk(image.info, "PLTE") != nullptr;
  return image;
}

Bytes QuietlyConverted(core::SourceFormat format, Image image) {
  EXPECT_TRUE(ConvertTo(format, image).empty());
  return Read(core::WriteImageFile({image}, format)).samples;
}

std::string Objection(core::SourceFormat format, Image image) {
  return FailureOf([&] { ConvertTo(format, image); });
}

TEST(Convert, WhatLosesNothingIsDone) {
  EXPECT_EQ(QuietlyConverted(kPpm, Row({1, 255}, {7})), (Bytes{7, 7, 7}));
  EXPECT_EQ(QuietlyConverted(kPgm, Row({4, 255}, {7, 7, 7, 255})), Bytes{7});
  EXPECT_EQ(QuietlyConverted(kPbm, Row({1, 255}, {0, 255})), (Bytes{0, 1}));
  EXPECT_EQ(QuietlyConverted(kPpm, Row({1, 1}, {1}, {{"PLTE", {1, 2, 3, 4, 5, 6}}})),
            (Bytes{4, 5, 6}));
}

TEST(Convert, TransparencyBecomesAlphaInPam) {
  EXPECT_EQ(QuietlyConverted(kPam, Row({1, 15}, {3, 4}, {{"tRNS", {0, 4}}})), (Bytes{3, 15, 4, 0}));
  EXPECT_EQ(QuietlyConverted(kPam, Row({1, 1}, {0}, {{"PLTE", {1, 2, 3}}, {"tRNS", {9}}})),
            (Bytes{1, 2, 3, 9}));
}

TEST(Convert, WhatWouldLosePixelsIsRefused) {
  EXPECT_TRUE(Mentions(Objection(kPpm, Row({4, 255}, {1, 2, 3, 254})), "transparency"));
  EXPECT_TRUE(Mentions(Objection(kPgm, Row({1, 255}, {4}, {{"tRNS", {0, 4}}})), "transparency"));
  EXPECT_TRUE(Mentions(Objection(kPgm, Row({3, 255}, {1, 1, 2})), "colour"));
  EXPECT_TRUE(Mentions(Objection(kPbm, Row({1, 255}, {128})), "shades"));
  EXPECT_TRUE(Mentions(Objection(kPpm, Row({1, 255}, {1}, {{"PLTE", {1, 2, 3}}})), "palette"));
  EXPECT_TRUE(
      Mentions(Objection(kPng, Row({4, 255}, {1, 2, 3, 4}, {{"tupl", Text("CMYK")}})), "CMYK"));
}

TEST(Convert, ScalingForPngIsWarnedOfAndCanBeUndone) {
  for (const uint32_t maxval : {5, 31, 1000, 4095}) {
    const Image source = MakeImage(50, 50, {3, maxval});
    Image image = source;
    EXPECT_TRUE(Mentions(ConvertTo(kPng, image).at(0), "scaled"));
    const uint32_t top = image.info.format.maxval;
    EXPECT_EQ(top, maxval > 255 ? 65535U : 255U);
    for (uint32_t x = 0; x < 50; ++x) {
      EXPECT_EQ((image.view().Sample(x, x, 1) * maxval + top / 2) / top,
                source.view().Sample(x, x, 1));
    }
    EXPECT_EQ(core::FindChunk(image.info, "sBIT") != nullptr, maxval == 31 || maxval == 4095);
  }
}

TEST(Convert, MetadataAndFramesThatAreLeftOutAreWarnedOf) {
  Image image = Row({1, 255}, {7}, {{"iCCP", {}}, {"fdAT", {}, true}, {"tail", {1}, true}});
  const std::vector<std::string> warnings = ConvertTo(kPgm, image);
  ASSERT_EQ(warnings.size(), 3U);
  EXPECT_TRUE(Mentions(warnings[0], "animation"));
  EXPECT_TRUE(Mentions(warnings[1], "iCCP"));
  EXPECT_TRUE(Mentions(warnings[2], "bytes that followed"));
}

TEST(Convert, ACommentCannotForgeANetpbmHeader) {
  EXPECT_EQ(QuietlyConverted(kPgm, Row({1, 255}, {7}, {core::CommentChunk("a\n9 9\r8")})),
            Bytes{7});
}

}  // namespace
}  // namespace splaypix::fixtures
