// Flawed files that viewers show: read with a warning where every pixel is there, else refused.
#include <algorithm>

#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/convert.h"
#include "tests/files/expect.h"

namespace splaypix::fixtures {
namespace {

using namespace std::string_view_literals;

Bytes Cut(const Bytes& file, size_t lost) { return {file.begin(), file.end() - lost}; }

testing::AssertionResult ReadsAs(const Bytes& file, const Bytes& sound, const std::string& flaw) {
  if (const std::string refusal = Refusal(file); refusal != "(no failure)") {
    return testing::AssertionFailure() << refusal;
  }
  if (Read(file).samples != Read(sound).samples)
    return testing::AssertionFailure() << "other pixels";
  return Mentions(Warnings(file), flaw);
}

Bytes WithWrongCrc(Bytes file, std::string_view type) {
  const size_t at = core::TextOf(file).find(type);
  file[at + 4 + file[at - 1]] ^= 1;  // The chunk is short.
  return file;
}

TEST(FlawedPng, AWrongChecksumIsRefusedOnlyWherePixelsDependOnIt) {
  const Bytes file =
      PngWith({{"tEXt", Text("a\0b"sv)}, {"tRNS", Bytes(6)}, {"fdAT", Bytes(9), true}});
  for (const char* type : {"tEXt", "IEND"}) {
    EXPECT_TRUE(ReadsAs(WithWrongCrc(file, type), file, type));
    EXPECT_TRUE(Read(WithWrongCrc(file, type)).info == Read(file).info);
  }
  for (const char* type : {"IHDR", "tRNS", "IDAT", "fdAT"}) {
    EXPECT_TRUE(Mentions(Refusal(WithWrongCrc(file, type)), type));
  }
}

TEST(FlawedPng, ItMayEndAnywhereAfterTheLastPixel) {
  const Bytes file = PngWith({{"tEXt", Text("a\0b"sv), true}});
  constexpr size_t kAfterPixels = 4 + 4 + 15 + 12;  // Adler-32, the CRC, tEXt and IEND
  for (size_t lost = 1; lost <= kAfterPixels; ++lost) {
    EXPECT_TRUE(ReadsAs(Cut(file, lost), file, "truncated")) << lost;
  }
  EXPECT_TRUE(Mentions(Refusal(Cut(file, kAfterPixels + 3)), "truncated"));
  EXPECT_TRUE(ReadsAs(Join({Cut(file, 12), Bytes(40)}), file, "impossible name"));
}

TEST(FlawedPng, WithNoRightChecksumThePixelsAreInDoubt) {
  Bytes file = Cut(PngWith({}), 16);
  file.back() ^= 1;
  EXPECT_TRUE(Mentions(Refusal(file), "incorrect data check"));
}

TEST(FlawedPng, AnAnimationThatLacksFramesIsRefused) {
  const Bytes file = PngWith({{"acTL", {0, 0, 0, 2, 0, 0, 0, 0}},
                              {"fcTL", Bytes(26)},
                              {"fcTL", Bytes(26), true},
                              {"fdAT", Bytes(9), true}});
  EXPECT_TRUE(ReadsAs(Cut(file, 12), file, "no end chunk"));
  for (const size_t lost : {13, 12 + 21, 12 + 21 + 38}) {
    EXPECT_TRUE(Mentions(Refusal(Cut(file, lost)), "truncated")) << lost;
  }
}

TEST(FlawedPng, AChunkAmidTheImageDataOrOfAReservedNameIsNoObstacle) {
  const std::vector<Chunk> whole = SplitPng(PngWith({}));
  const Bytes& data = whole[1].data;
  const Bytes file = JoinPng({whole[0],
                              {"IDAT", Cut(data, 9)},
                              {"tEXt", Text("a\0b"sv)},
                              {"IDAT", {data.end() - 9, data.end()}},
                              whole[2]});
  EXPECT_TRUE(ReadsAs(file, PngWith({}), "interrupted"));
  EXPECT_TRUE(ReadsAs(JoinPng({whole[0], {"tail", {1}}, whole[1], whole[2]}), file, "reserved"));
}

TEST(FlawedJpeg, ATrailerMayStandInPlaceOfTheEndMark) {
  for (const bool progressive : {false, true}) {
    const Bytes file = Jpeg(MakeImage(24, 24, {3, 255}), {}, progressive);
    for (const Bytes& trailer :
         {Bytes(), Bytes{255}, Text("\0\0a phone's own records"sv), Text("\0\xFF\x99 \xFF\xD9"sv),
          Text("\xFF\xE1\x40\0cut"sv), file}) {
      EXPECT_TRUE(ReadsAs(Join({Cut(file, 2), trailer}), file, "no end mark")) << trailer.size();
    }
  }
}

TEST(FlawedJpeg, MissingRowsOrScansAreRefused) {
  for (const bool progressive : {false, true}) {
    const Bytes file = Jpeg(MakeImage(24, 24, {3, 255}), {}, progressive);
    for (size_t lost = 3; lost < file.size(); ++lost) {
      ASSERT_NE(Refusal(Cut(file, lost)), "(no failure)") << lost;
    }
  }
}

TEST(FlawedGif, OtherBytesMayStandInPlaceOfTheEndMark) {
  const Bytes file = Assortment("gif")[0];
  EXPECT_TRUE(ReadsAs(Join({Cut(file, 1), Text("junk")}), file, "end mark"));
}

TEST(FlawedBmp, PaddingAProfileOrThePixelsOffsetMayBeMissing) {
  Bytes file = Assortment("bmp")[0];
  EXPECT_TRUE(ReadsAs(Cut(file, 3), file, "padding"));
  EXPECT_TRUE(Mentions(Refusal(Cut(file, 4)), "truncated"));
  file[10] = 0;
  EXPECT_TRUE(ReadsAs(file, Assortment("bmp")[0], "where the pixels start"));
  file = Assortment("bmp").back();
  file[14 + 116] = 99;
  EXPECT_TRUE(ReadsAs(file, Assortment("bmp").back(), "profile"));
}

TEST(FlawedBmp, TheFourthByteIsAlphaOnlyWhereBrowsersTakeItSo) {
  const auto bmp = [](uint8_t fourth, bool has_mask) {
    const Bytes masks = Join({Bytes(12), Little(has_mask ? 0xFF000000 : 0), Bytes(52)});
    return Bmp({1, 1, 32, 0, has_mask ? 108U : 40U, has_mask ? masks : Bytes(), {3, 2, 1, fourth}});
  };
  for (const uint8_t fourth : {0, 9, 255}) {
    EXPECT_EQ(Read(bmp(fourth, false)).samples, (Bytes{1, 2, 3}));
    EXPECT_EQ(Warnings(bmp(fourth, false)).empty(), fourth != 9);
  }
  EXPECT_EQ(Read(bmp(9, true)).samples, (Bytes{1, 2, 3, 9}));
  EXPECT_EQ(Warnings(bmp(9, true)), "");
  EXPECT_TRUE(ReadsAs(bmp(0, true), bmp(0, false), "opaque"));
}

TEST(FlawedTga, AGuessThatHidesThePictureIsNamed) {
  const auto tga = [](uint8_t alpha, int bits) {
    return Tga({2, 1, 1, 32, bits, 0, {}, {3, 2, 1, alpha}});
  };
  EXPECT_TRUE(Mentions(Warnings(tga(1, 0)), "hides"));
  EXPECT_EQ(Warnings(tga(200, 0)) + Warnings(tga(1, 8)), "");
}

TEST(Conversion, ATransparentColourIsMaskedToTheDepth) {
  Image image{{2, 1, {1, 1}, false, core::SourceFormat::kPng, false, {{"tRNS", {0, 255}}}}, {0, 1}};
  core::ConvertTo(core::SourceFormat::kPam, image);
  EXPECT_EQ(image.samples, (Bytes{0, 1, 1, 0}));
}

TEST(Conversion, APamsLinesFitNetpbmsBuffer) {
  std::string words, letters;
  for (int i = 0; i < 200; ++i) words += "word ", letters += "写";
  Image image = MakeImage(1, 1, {1, 255});
  image.info.chunks = {core::CommentChunk(letters), {core::kTupleTypeChunk, Text(words + "end")}};
  const Bytes file = core::WriteImageFile({image}, core::SourceFormat::kPam);
  for (auto line = file.begin(); line < file.end() - 1;) {
    const auto end = std::find(line, file.end(), '\n');
    EXPECT_LT(end - line, 255);
    EXPECT_TRUE(core::IsUtf8(std::string(line, end)));
    line = end + 1;
  }
  EXPECT_EQ(Read(file).info.chunks[0].data, Text(words + "end"));
  const std::string header = "\nWIDTH 1\nHEIGHT 1\nDEPTH 1\nMAXVAL 255\nENDHDR\na";
  EXPECT_TRUE(Mentions(Warnings(Text("P7\n#" + words + header)), "too long"));
}

}  // namespace
}  // namespace splaypix::fixtures
