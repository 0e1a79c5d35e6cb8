#include "formats/container/reader.h"
#include "tests/files/shell.h"
#include "tests/frames/clips.h"

namespace splaypix::fixtures {
namespace {

using core::SourceFormat;

class Animations : public Shell {
 protected:
  static std::vector<Bytes> Shown(const char* path) {
    const Bytes file = Get(path);
    return PicturesOf(Read(file));
  }
};

TEST_F(Animations, AGifDecodesToPngByDefaultAndToGifOnRequest) {
  Put("a.gif", FileOf(DitheredClip(5), SourceFormat::kGif));
  ASSERT_EQ(Run("spz encode --verify a.gif && spz verify a.spz && spz decode a.spz && spz decode "
                "a.spz -o b.gif && "
                "spz encode --level max a.spz -o c.spz && spz decode --format gif c.spz"),
            0)
      << err;
  for (const char* path : {"a.png", "b.gif", "c.gif"})
    EXPECT_TRUE(Shown(path) == Shown("a.gif")) << path;
  EXPECT_LT(Get("a.spz").size(), Get("a.gif").size());
}

TEST_F(Animations, OnlyAnExactGifIsRemovedAndItComesBackByteForByte) {
  const Bytes gif = Join({FileOf(DitheredClip(5), SourceFormat::kGif), Text("tail")});
  Put("a.gif", gif);
  EXPECT_EQ(Run("spz encode --remove-source a.gif"), 1);
  ASSERT_EQ(Run("spz encode -f --exact --remove-source a.gif"), 0) << err;
  EXPECT_EQ(Files(), "a.spz");
  ASSERT_EQ(Run("spz decode a.spz"), 0) << err;
  EXPECT_TRUE(Get("a.gif") == gif);
}

TEST_F(Animations, AMaxvalThatPngLacksIsScaledSoThatTheFramesAreKept) {
  Put("a.spz", EncodeClip(ScrollingClip(20, 20, {3, 1023}, 3)));
  ASSERT_EQ(Run("spz decode a.spz"), 0) << err;
  EXPECT_TRUE(Mentions(err, "scaled up to 65535"));
  EXPECT_EQ(Shown("a.png").size(), 3U);
}

TEST_F(Animations, InfoGivesTheFramesTheDurationAndTheLoops) {
  Put("a.spz", EncodeClip(DitheredClip(5)));
  ASSERT_EQ(Run("spz info a.spz && spz info --json a.spz"), 0) << err;
  EXPECT_TRUE(Mentions(out, "5 frames, 0.200 s, played for ever"));
  EXPECT_TRUE(Mentions(out, R"("frames": 5, "duration": 0.200, "loops": 0})"));
}

TEST_F(Animations, NoFrameIsLeftOutOrChangedWithoutAWord) {
  Put("a.spz", EncodeClip(ScrollingClip(20, 20, {3, 255}, 3)));
  for (const char* words : {"decode a.spz -o b.ppm", "decode a.spz --region 0,0,2,2",
                            "encode --near 2 a.spz -o b.spz"}) {
    EXPECT_EQ(Run(std::string("spz --quiet ") + words), 0) << err;
    EXPECT_TRUE(Mentions(err, "animation"));
  }
}

TEST_F(Animations, SalvageKeepsTheFramesThatItCanAndNamesTheOthers) {
  const Image clip = DitheredClip(60);
  Bytes file = EncodeClip(clip);
  const core::SpzReader reader(file);
  size_t key = 4;
  while (key < 60 && !reader.IsKeyFrame(0, key)) ++key;
  ASSERT_LT(key, 60U);
  file[reader.FrameRecord(0, 3).data() - file.data() + 5] ^= 1;
  Put("a.spz", file);
  EXPECT_EQ(Run("spz decode a.spz"), 1);
  EXPECT_EQ(Files(), "a.spz");
  EXPECT_EQ(Run("spz decode --salvage a.spz"), 1);
  EXPECT_TRUE(Mentions(err, "lost the frames 4 to " + std::to_string(key)));
  std::vector<Bytes> wanted = PicturesOf(clip);
  std::fill(&wanted[3], &wanted[key], wanted[2]);
  EXPECT_TRUE(Shown("a.png") == wanted);
}

}  // namespace
}  // namespace splaypix::fixtures
