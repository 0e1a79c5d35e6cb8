#include "tests/files/shell.h"
#include "tests/frames/clips.h"
#include "tests/tiff/round_trip.h"

namespace splaypix::fixtures {
namespace {

using TiffCommand = Shell;

TEST_F(TiffCommand, AFolderIsEncodedProvenRemovedAndComesBack) {
  const std::vector<Bytes> files = TiffAssortment();
  const std::vector<std::string> names = {"a.tif", "b.btf", "c.TIFF", "d.tif", "e.tif", "f.tif"};
  for (size_t i = 0; i < names.size(); ++i) Put(names[i], files[i]);
  ASSERT_EQ(Run("spz encode -r --remove-source . && spz verify -r . && spz decode -r . -o out/"), 0)
      << err;
  for (size_t i = 0; i < names.size(); ++i) {
    EXPECT_FALSE(std::filesystem::exists(names[i]));
    EXPECT_TRUE(SameTiff(Get("out/" + names[i].substr(0, 1) + ".tif"), files[i])) << i;
  }
}

TEST_F(TiffCommand, PipesAndRecodingKeepEverything) {
  Put("a", TiffAssortment()[3]);
  ASSERT_EQ(Run("cat a | spz encode - | spz encode --level fast - | spz decode - | cat > b"), 0)
      << err;
  EXPECT_TRUE(SameTiff(Get("b"), Get("a")));
}

TEST_F(TiffCommand, ASourceThatWouldLoseSomethingStaysUnlessItIsExact) {
  const Bytes file = Join({TiffAssortment().back(), Text("more")});
  Put("a.tif", file);
  EXPECT_EQ(Run("spz encode --remove-source a.tif"), 1);
  EXPECT_TRUE(Mentions(err, "33628"));
  EXPECT_TRUE(Mentions(err, "--exact would keep"));
  ASSERT_EQ(Run("spz encode -f --exact --remove-source a.tif && spz decode a.spz"), 0) << err;
  EXPECT_EQ(Get("a.tif"), file);
}

TEST_F(TiffCommand, RefusalsLeaveNoOutput) {
  Put("jpeg.tif", Tiff({{}, {.tags = {{259, 3, {7}}}}}));
  Put("late.tif", Tiff({{}, {.tags = {{259, 3, {8}}}}}));
  Put("raw.nef", Tiff({{}}));
  for (const auto& [words, said] : {std::pair{"jpeg.tif", "JPEG"},
                                    {"late.tif", "deflate data is damaged"},
                                    {"--exact late.tif", "--exact cannot give a TIFF with deflate"},
                                    {"raw.nef", "camera raw file (NEF)"}}) {
    EXPECT_EQ(Run(std::string("spz encode ") + words), 1);
    EXPECT_TRUE(Mentions(err, said));
  }
  EXPECT_EQ(Files(), "jpeg.tif late.tif raw.nef");
}

TEST_F(TiffCommand, BandsAreDescribedAndGoToNoOtherFormat) {
  Put("a.tif", Tiff({{.bits = 32, .samples = 2, .sample_format = 3}}));
  ASSERT_EQ(Run("spz encode --near 2 --verify a.tif && spz info a.spz && spz info --json a.spz"), 0)
      << err;
  EXPECT_TRUE(Mentions(err, "in spite of --near"));
  EXPECT_TRUE(Mentions(out, "19x5 grey+1 band, 32-bit float, lossless"));
  EXPECT_TRUE(Mentions(out, R"("channels": 2, "samples": "float", "bits": 32, "source": "tiff")"));
  for (const char* format : {"png", "pam", "pnm", "gif"}) {
    EXPECT_EQ(Run(std::string("spz decode a.spz --format ") + format), 1);
    EXPECT_TRUE(Mentions(err, "only TIFF can hold"));
  }
  EXPECT_EQ(Files(), "a.spz a.tif");
}

TEST_F(TiffCommand, TheLimitOnPixelsIsForEachPage) {
  Put("a.tif", Tiff({{}, {}, {}}));
  ASSERT_EQ(Run("spz --max-pixels 95 encode --verify a.tif && spz --max-pixels 95 decode a.spz -o "
                "b.tiff"),
            0)
      << err;
  EXPECT_TRUE(SameTiff(Get("a.tif"), Get("b.tiff")));
  for (const char* words :
       {"94 encode -f a.tif", "94 decode -f a.spz", "95 encode -f --exact a.tif"}) {
    EXPECT_EQ(Run(std::string("spz --max-pixels ") + words), 1) << words;
  }
}

TEST_F(TiffCommand, ARegionKeepsItsPlaceOnTheMapAndAPageDropsWhatDescribesTheStack) {
  Put("map.tif", TiffAssortment()[0]);
  Put("stack.tif", TiffAssortment()[5]);
  ASSERT_EQ(
      Run("spz encode *.tif && spz decode map.spz --region 2,1,4,3 -o part.tif && "
          "spz decode stack.spz --image 1 -o 1.tif && spz decode stack.spz --image 3 -o 3.tif"),
      0)
      << err;
  EXPECT_TRUE(core::SamePixels(Read(Get("part.tif")).view(),
                               Read(Get("map.tif")).view().Crop({2, 1, 4, 3})));
  EXPECT_TRUE(reference::ReadTiff(Get("part.tif"))
                  .pages[0]
                  .tags[33922]
                  .starts_with("12: " + std::to_string(std::bit_cast<uint64_t>(-2.0)) + " " +
                               std::to_string(std::bit_cast<uint64_t>(-1.0))));
  EXPECT_TRUE(Mentions(err, "tag 270"));
  EXPECT_EQ(Warnings(Get("1.tif")), "");
  EXPECT_EQ(Read(Get("3.tif")).samples, core::ReadImageFile(Get("stack.tif"))[2].samples);
}

TEST_F(TiffCommand, StripKeepsOnlyWhatShapesTheImage) {
  for (const Bytes& file : TiffAssortment()) {
    Put("a.tif", file);
    ASSERT_EQ(Run("spz encode -f --strip --verify a.tif && spz decode -f a.spz -o b.tif"), 0)
        << err;
    EXPECT_TRUE(SameSamples(Get("b.tif"), file));
    for (const auto& page : reference::ReadTiff(Get("b.tif")).pages) {
      EXPECT_TRUE(page.tags.rbegin()->first <= 339 && !page.tags.contains(270) &&
                  !page.tags.contains(274));
    }
  }
}

TEST_F(TiffCommand, AnyFileDecodesToTiff) {
  Put("a.gif", FileOf(DitheredClip(3), core::SourceFormat::kGif));
  Put("b.pgm", Text("P2 1 1 1000 1000 P1 2 1 0 1"));
  ASSERT_EQ(Run("spz encode a.gif b.pgm && spz decode --format tiff a.spz b.spz"), 0) << err;
  EXPECT_TRUE(Mentions(err, "without their timing"));
  EXPECT_TRUE(Mentions(err, "scaled up to 65535"));
  const std::vector<Image> pictures = core::ReadImageFile(Get("a.tiff")),
                           pages = core::ReadImageFile(Get("b.tiff"));
  ASSERT_EQ(pictures.size(), 3U);
  EXPECT_NE(pictures[1].samples, pictures[2].samples);
  EXPECT_EQ(pages.at(0).samples, (Bytes{255, 255}));
  EXPECT_EQ(pages.at(1).samples, (Bytes{1, 0}));
}

}  // namespace
}  // namespace splaypix::fixtures
