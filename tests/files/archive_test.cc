// --exact and recoding, as the spz command offers them.
#include "formats/container/reader.h"
#include "tests/files/shell.h"

namespace splaypix::fixtures {
namespace {

class Archive : public Shell {
 protected:
  void SetUp() override {
    Shell::SetUp();
    Image image = MakeImage(40, 30, {3, 255}, Content::kPhoto);
    image.info.chunks = {{"caBX", {1}}, {"iDOT", Bytes(28)}};
    Put("a.png", png = Png(image));
  }

  Bytes png;
};

TEST_F(Archive, ExactSourcesMayGoAndComeBackUnderTheirOwnNames) {
  Put("b.bmp", Join({Assortment("bmp")[4], Text("appended")}));
  Put("c.tga", Assortment("tga")[2]);
  Put("d.pgm", Text("P2\t2  1 9\r\n 01 # one\n2"));
  Put("e.png", Bytes(png.begin(), png.end() - 12));
  ASSERT_EQ(Run("sha256sum * > ../sums; spz encode -r --exact --remove-source ."), 0) << err;
  EXPECT_EQ(Files(), "a.spz b.spz c.spz d.spz e.spz");
  EXPECT_TRUE(Mentions(err, "e.png: warning: it is truncated"));
  EXPECT_FALSE(Mentions(err, "not kept") || Mentions(err, "signature"));
  EXPECT_EQ(Run("spz verify *.spz && spz decode *.spz && sha256sum -c ../sums"), 0) << err << out;
}

TEST_F(Archive, TheFlagIsNeverIgnored) {
  Put("b.jpg", Assortment("jpeg")[0]);
  EXPECT_EQ(Run("spz encode --exact b.jpg"), 1);
  EXPECT_TRUE(Mentions(err, "JPEG"));
  EXPECT_EQ(Run("spz encode --exact --strip a.png"), 2);
  EXPECT_EQ(Run("spz encode --exact --near 1 a.png"), 2);
  EXPECT_EQ(Run("spz encode a.png && spz encode --exact a.spz -o b.spz"), 1);
  EXPECT_EQ(Run("spz encode -f --exact a.png && spz encode --strip a.spz -o b.spz"), 1);
  EXPECT_EQ(Files(), "a.png a.spz b.jpg");
}

TEST_F(Archive, InfoSaysWhetherAFileIsExact) {
  ASSERT_EQ(Run("spz encode a.png -o b.spz && spz encode --exact a.png && spz info b.spz"), 0);
  EXPECT_TRUE(Mentions(out, "not exact"));
  Run("spz info a.spz; spz info --json a.spz");
  EXPECT_TRUE(Mentions(out, "pixel, exact"));
  EXPECT_TRUE(Mentions(out, R"("exact": true)"));
}

TEST_F(Archive, AnotherFormatOrAPartComesFromThePixels) {
  Put("b.bmp", Assortment("bmp")[0]);
  ASSERT_EQ(Run("spz encode --exact a.png b.bmp && spz decode b.spz -o c.png && "
                "spz decode b.spz -o c.bmp && spz decode a.spz --region 0,0,2,2 -o d.png"),
            0)
      << err;
  EXPECT_EQ(Get("c.bmp"), Get("b.bmp"));
  EXPECT_EQ(SplitPng(Get("c.png"))[0].type, "IHDR");
  EXPECT_EQ(Read(Get("d.png")).info.width, 2U);
  EXPECT_EQ(Run("spz decode a.spz -o e.bmp"), 1);
}

TEST_F(Archive, ALargeSourceFromAPipeComesBack) {
  Put("b.pgm", Join({Text("P5  1500 1500 255\n"), Bytes(1500 * 1500, 7)}));
  EXPECT_EQ(Run("cat b.pgm | spz encode --exact --level fast - | spz decode - | cmp - b.pgm"), 0)
      << err;
}

TEST_F(Archive, ADamagedRecordIsNamedAndThePixelsCanBeSalvaged) {
  ASSERT_EQ(Run("spz encode --exact a.png && rm a.png"), 0);
  Bytes file = Get("a.spz");
  file[core::SpzReader(file).ExactRecord().data() - file.data()] ^= 1;
  Put("a.spz", file);
  for (const char* command :
       {"spz verify a.spz", "spz decode a.spz", "spz encode a.spz -o b.spz"}) {
    EXPECT_EQ(Run(command), 1);
    EXPECT_TRUE(Mentions(err, "the exact record is damaged"));
  }
  EXPECT_EQ(Files(), "a.spz");
  EXPECT_EQ(Run("spz decode --salvage a.spz"), 1);
  EXPECT_TRUE(SameImage(Read(Get("a.png")), Read(png)));
}

TEST_F(Archive, RecodingKeepsExactnessAndTheBoundOfALossyFile) {
  ASSERT_EQ(Run("spz encode --exact --level fast a.png && spz encode --level max --remove-source "
                "a.spz -o b.spz && spz decode b.spz && spz info b.spz"),
            0)
      << err;
  EXPECT_TRUE(Mentions(out, "level max"));
  EXPECT_EQ(Files(), "a.png b.png b.spz");
  EXPECT_EQ(Get("b.png"), png);
  ASSERT_EQ(Run("spz encode --near 2 a.png && spz encode --level fast a.spz -o c.spz && "
                "cmp <(spz decode a.spz -o -) <(spz decode c.spz -o -) && spz info c.spz"),
            0)
      << err;
  EXPECT_TRUE(Mentions(out, "near-lossless within 2"));
}

TEST_F(Archive, AFileIsNeverTakenForItsOwnCopy) {
  ASSERT_EQ(Run("spz encode a.png && ln -s a.spz b.spz"), 0);
  for (const char* output : {"", "-o ./a.spz", "-o b.spz"}) {
    EXPECT_EQ(Run(std::string("spz encode --skip-existing --remove-source a.spz ") + output), 1);
  }
  EXPECT_EQ(Run("spz verify a.spz"), 0);
}

// As in interface_test.cc, a released flag never leaves this list.
TEST_F(Archive, TheFlagsForArchivesAndFoldersAreExactlyThese) {
  Run("for action in encode decode; do spz $action --help | grep -oE '^    --[^ ]+' | xargs; done");
  EXPECT_EQ(out, "--exact --if-smaller --skip-existing --dry-run\n--skip-existing --dry-run\n");
}

}  // namespace
}  // namespace splaypix::fixtures
