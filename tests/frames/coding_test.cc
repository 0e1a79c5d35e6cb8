#include <algorithm>
#include <random>

#include "formats/container/player.h"
#include "tests/files/expect.h"
#include "tests/frames/clips.h"
#include "tests/golden/golden_list.h"

namespace splaypix::fixtures {
namespace {

using namespace core;

std::vector<size_t> KeyFrames(const SpzReader& reader) {
  std::vector<size_t> keys;
  for (size_t i = 0; i < reader.timeline()->frames.size(); ++i) {
    if (reader.IsKeyFrame(0, i)) keys.push_back(i);
  }
  return keys;
}

TEST(Frames, EveryClipComesBackAndShowsTheSameInAnyOrder) {
  Workers workers;
  std::minstd_rand random(1);
  int number = 0;
  for (const auto& [name, clip] : Clips()) {
    SCOPED_TRACE(name);
    const Bytes file = EncodeClip(clip, ++number % 2 == 0 ? Level::kFast : Level::kDefault);
    const SpzReader reader(file);
    const Image back = reader.DecodeImage(0, workers);
    EXPECT_TRUE(SameImage(back, clip));
    EXPECT_TRUE(*reader.timeline() == static_cast<const Timeline&>(*clip.animation));
    EXPECT_TRUE(FramesOf(back) == FramesOf(clip));
    const std::vector<Bytes> pictures = PicturesOf(clip);
    Player player(reader, 0);
    for (int i = 0; i < 8; ++i) {
      const size_t frame = random() % pictures.size();
      EXPECT_TRUE(player.Show(frame, workers).samples == pictures[frame]) << frame;
    }
  }
}

TEST(Frames, TheSlowLevelsComeBackAndAreNoLarger) {
  Workers workers;
  for (const Image& clip : {DitheredClip(3, true), ScrollingClip(40, 32, {3, 255}, 2)}) {
    for (const Level level : {Level::kTuned, Level::kMax}) {
      const Bytes file = EncodeClip(clip, level);
      EXPECT_LE(file.size(), EncodeClip(clip).size());
      EXPECT_TRUE(FramesOf(SpzReader(file).DecodeImage(0, workers)) == FramesOf(clip));
    }
  }
}

TEST(Frames, TheBytesDoNotDependOnTheThreads) {
  Workers one(1), three(3);
  const Image clip = DitheredClip(6, true);
  EXPECT_EQ(EncodeSpz(clip, {}, one), EncodeSpz(clip, {}, three));
}

TEST(Frames, ScrollingCostsLittleMoreThanWhatComesIntoView) {
  const Image clip = ScrollingClip(256, 192, {3, 255}, 2);
  const Bytes file = EncodeClip(clip);
  EXPECT_LT(SpzReader(file).FrameRecord(0, 1).size(), 2 * 3 * (3 * 192 + 5 * 256U));
}

TEST(Frames, AnUnchangedFrameCostsAFewBytes) {
  const Image still = MakeImage(200, 100, {4, 255});
  const FrameControl whole{{0, 0, 200, 100}};
  const Bytes file = EncodeClip(Animate(still, {{whole, whole}}, {still}));
  EXPECT_LE(SpzReader(file).FrameRecord(0, 1).size(), 8U);
}

TEST(Frames, KeyFramesBoundThePixelsToDecodeForASeek) {
  const Image still = MakeImage(8, 8, {1, 255});
  const Timeline timeline{std::vector<FrameControl>(700, {{0, 0, 8, 8}})};
  Workers workers;
  const Bytes file = EncodeSpz(Animate(still, timeline, std::vector(699, still)), {}, workers);
  EXPECT_EQ(KeyFrames(SpzReader(file)), (std::vector<size_t>{257, 514}));
}

TEST(Frames, DamageLosesOnlyTheFramesUpToTheNextKeyFrame) {
  const Image clip = DitheredClip(120);
  const std::vector<Bytes> pictures = PicturesOf(clip);
  Bytes file = EncodeClip(clip);
  const std::vector<size_t> keys = KeyFrames(SpzReader(file));
  ASSERT_FALSE(keys.empty());
  file[SpzReader(file).FrameRecord(0, 3).data() + 9 - file.data()] ^= 1;
  Workers workers;
  EXPECT_TRUE(Mentions(FailureOf([&] { SpzReader(file).Verify(workers); }), "frame 4 is damaged"));
  const auto expect_lost = [&](size_t first) {
    const SpzReader reader(file, {.salvage = true});
    Player player(reader, 0);
    for (size_t i = 0; i < pictures.size(); ++i) {
      const std::string failure =
          FailureOf([&] { EXPECT_TRUE(player.Show(i, workers).samples == pictures[i]); });
      EXPECT_EQ(failure != "(no failure)", i >= first && i < keys[0]) << i << ": " << failure;
    }
  };
  expect_lost(3);
  // With the header, the image and the timeline gone, the spares step in.
  std::fill(file.begin(), file.begin() + (SpzReader(file).FrameRecord(0, 1).data() - file.data()),
            0);
  expect_lost(0);
}

TEST(Frames, TheLimitsCountEveryFrameAndTheCanvasThatItIsShownOn) {
  const Image canvas = BlankImage({0, 0, {1, 255}}, 640, 100), dot = BlankImage(canvas.info, 1, 1);
  Timeline timeline{std::vector<FrameControl>(11, {{0, 0, 1, 1}})};
  timeline.frames[0].bounds = {0, 0, 640, 100};
  const Image clip = Animate(canvas, timeline, std::vector(10, dot));
  Workers workers;
  const Bytes file = EncodeSpz(clip, {}, workers);
  const auto refusal = [&](Limits limits) {
    WriteOptions options;
    options.limits = limits;
    std::string reading = FailureOf([&] { SpzReader(file, {limits}); });
    EXPECT_EQ(FailureOf([&] { EncodeSpz(clip, options, workers); }), reading);
    EXPECT_EQ(Refusal(FileOf(clip, SourceFormat::kPng), limits), reading);
    return reading;
  };
  EXPECT_EQ(refusal({.max_pixels = 74000, .max_images = 11}), "(no failure)");
  EXPECT_TRUE(Mentions(refusal({.max_pixels = 73999}), "pixels in all frames"));
  EXPECT_TRUE(Mentions(refusal({.max_images = 10}), "10 frames"));
}

TEST(Frames, ChangedBytesThatPassTheChecksumsAreRefusedOrShowSomething) {
  std::minstd_rand random(1);
  Workers workers;
  int refused = 0;
  for (const golden::Entry& entry : golden::Entries()) {
    for (int round = 0; round < 8; ++round) {
      Bytes file = entry.Load();
      file[random() % file.size()] ^= 1 << random() % 8;
      refused += FailureOf([&] {
                   const SpzReader reader(file, {{.max_pixels = 1 << 18}, false, true});
                   Player player(reader, 0);
                   for (size_t i = 0; i < player.timeline().frames.size(); ++i)
                     player.Show(i, workers);
                 }) != "(no failure)";
    }
  }
  EXPECT_GT(refused, 20);
}

TEST(FramesGolden, EveryFileGivesItsFramesAndPictures) {
  Workers workers;
  ASSERT_GT(golden::Entries().size(), 20U);
  for (const golden::Entry& entry : golden::Entries()) {
    const Bytes file = entry.Load();
    ASSERT_EQ(golden::Hash().Add(file).value, entry.file) << entry.name;
    const SpzReader reader(file);
    Player player(reader, 0);
    golden::Hash frames, pictures;
    for (const Bytes& frame : FramesOf(reader.DecodeImage(0, workers))) frames.Add(frame);
    for (size_t i = 0; i < player.timeline().frames.size(); ++i)
      pictures.Add(player.Show(i, workers).samples);
    EXPECT_EQ(frames.value, entry.content) << entry.name;
    EXPECT_EQ(pictures.value, entry.description) << entry.name;
  }
}

}  // namespace
}  // namespace splaypix::fixtures
