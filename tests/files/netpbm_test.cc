#include "formats/other_formats/netpbm/netpbm.h"
#include "formats/other_formats/common/text.h"
#include "tests/files/expect.h"

namespace splaypix::fixtures {
namespace {

using namespace std::string_view_literals;
using core::SourceFormat;

std::string Rewritten(std::string_view file) {
  std::string text;
  core::WriteNetpbm(core::ReadImageFile(Text(file)),
                    [&](ByteSpan piece) { text += core::TextOf(piece); });
  return text;
}

TEST(Netpbm, CommentsGoAnywhereAndAreKept) {
  EXPECT_EQ(Rewritten("P2# one\n3 # two\r2\n# three\n1000\n0 1 999\r\n1000#four\n   5\t6"),
            "P2\n# one\n# two\n# three\n#four\n3 2\n1000\n0 1 999\n1000 5 6\n");
  EXPECT_EQ(Rewritten("P5 1 1 255#é\nx"), "P5\n#é\n1 1\n255\nx");
}

TEST(Netpbm, AFirstSampleThatLooksLikeWhiteSpaceIsASample) {
  for (const uint8_t first : Text("\t\n\r #")) {
    EXPECT_EQ(Read(Join({Text("P5\n2 1\n255\n"), {first, 7}})).samples, (Bytes{first, 7}));
  }
}

TEST(Netpbm, DeepSamplesAreBigEndian) {
  EXPECT_EQ(Read(Text("P5 1 1 65535\n\x12\x34")).view().Sample(0, 0, 0), 0x1234U);
}

TEST(Netpbm, OneIsBlackInABitmap) {
  EXPECT_EQ(Read(Text("P1 3 1 011")).samples, (Bytes{1, 0, 0}));
  EXPECT_EQ(Read(Text("P4 3 2\n\x7F\x80")).samples, (Bytes{1, 0, 0, 0, 1, 1}));
}

TEST(Netpbm, EveryKindAndMaxvalComesBack) {
  for (const uint32_t maxval : {1, 7, 255, 256, 1000, 65535}) {
    for (const SourceFormat format :
         {SourceFormat::kPbm, SourceFormat::kPgm, SourceFormat::kPpm, SourceFormat::kPam}) {
      for (int channels = 1; channels <= 4; ++channels) {
        Image image = MakeImage(43, 3, {channels, maxval});
        if (!core::NetpbmHolds(format, image.info)) continue;
        image.info.source = format;
        for (const bool plain : {false, format != SourceFormat::kPam}) {
          image.info.source_variant = plain;
          EXPECT_TRUE(SameImage(Read(core::WriteImageFile({image}, format)), image));
        }
      }
    }
  }
}

TEST(Netpbm, SeveralImagesOfDifferentKindsComeBack) {
  const std::string file = "P6\n1 1\n255\nabcP5\n2 1\n127\ndeP1\n1 1\n1\n";
  EXPECT_EQ(core::ReadImageFile(Text(file)).size(), 3U);
  EXPECT_EQ(Rewritten(file), file);
  EXPECT_TRUE(Mentions(Refusal(Text(file), {.max_images = 2}), "limit of 2 images"));
  EXPECT_TRUE(Mentions(Refusal(Text(file), {.max_pixels = 3}), "limit of 3 pixels"));
}

TEST(Netpbm, TupleTypesComeBack) {
  for (const char* line : {"", "TUPLTYPE RGB_ALPHA\n", "TUPLTYPE CMYK\n", "TUPLTYPE two words\n"}) {
    const std::string file =
        std::string("P7\nWIDTH 1\nHEIGHT 1\nDEPTH 4\nMAXVAL 255\n") + line + "ENDHDR\nabcd";
    EXPECT_EQ(Rewritten(file), file);
  }
}

TEST(Netpbm, BytesAfterTheLastImageComeBackWithAWarning) {
  EXPECT_EQ(Rewritten("P5\n1 1\n255\nabc"), "P5\n1 1\n255\nabc");
  EXPECT_TRUE(Mentions(Warnings(Text("P5 1 1 255\nabc")), "2 bytes follow"));
  EXPECT_TRUE(Mentions(Warnings(Text("P5\r\n1 1\r\n255\r\na")), "CR LF"));
  EXPECT_EQ(Warnings(Text("P5 1 1 255\na\n")), "");
}

TEST(Netpbm, PlainFilesAreReadAsWindowsSavesThem) {
  EXPECT_EQ(Read(Text("\xEF\xBB\xBFP2\r\n1 1\r\n9\r\n7\r\n")).samples, Bytes{7});
  Bytes little = {0xFF, 0xFE}, big = {0xFE, 0xFF};
  for (const uint8_t c : Text("P2\r\n1 1\r\n9\r\n7\r\n")) {
    little = Join({little, {c, 0}});
    big = Join({big, {0, c}});
  }
  EXPECT_EQ(Read(little).samples, Bytes{7});
  EXPECT_EQ(Read(big).samples, Bytes{7});
}

TEST(Netpbm, FaultsAreNamed) {
  for (const auto& [file, cause] : std::initializer_list<std::pair<std::string_view, const char*>>{
           {"P6 2 2 255\nshort", "truncated"},
           {"P5 1 1 255\naP5 2 2 255\nb", "truncated"},
           {"P2 2 1 9\n1   ", "truncated"},
           {"P2 1 1 9\n10", "above the maxval"},
           {"P5 1 1 9\na", "above the maxval"},
           {"P5 1 1 256\n\1\1", "above the maxval"},
           {"P2 1 1 9\n1.5", "\"1.5\""},
           {"P2 1 1 9\n-1", "\"-1\""},
           {"P5 0 1 255\n", "no pixels"},
           {"P5 1 1 65536\naa", "maxval"},
           {"P5 2000000000 2000000000 255\n", "limit"},
           {"P5 18446744073709551617 1 255\na", "width"},
           {"P7\nWIDTH 1\nHEIGHT 1\nMAXVAL 1\nENDHDR\n", "no DEPTH"},
           {"P7\nWIDTH 1\nHEIGHT 1\nDEPTH 5\nMAXVAL 1\nENDHDR\n", "5 channels"}}) {
    EXPECT_TRUE(Mentions(Refusal(Text(file)), cause)) << file;
  }
}

}  // namespace
}  // namespace splaypix::fixtures
