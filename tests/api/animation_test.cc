#include <gtest/gtest.h>

#include <splaypix/splaypix.hpp>

namespace {

using Bytes = std::vector<uint8_t>;
constexpr uint32_t kWidth = 150, kHeight = 70;

// A dot that moves over a pattern, in RGB.
Bytes Picture(size_t frame) {
  Bytes pixels(3 * kWidth * kHeight);
  for (size_t i = 0; i < pixels.size(); ++i) pixels[i] = static_cast<uint8_t>(i * i >> 5);
  for (const size_t at : {10 * frame, 140 + 60 * size_t{kWidth}})
    pixels[3 * at] = static_cast<uint8_t>(frame);
  return pixels;
}

struct Clip {
  explicit Clip(splaypix_format format = SPLAYPIX_RGB8) {
    first.width = kWidth;
    first.height = kHeight;
    first.format = format;
    first.pixels = {held.data(), held.size()};
    animation.delays = {{1, 24}, {0, 1}, {65535, 1}, {3, 100}};
    animation.play_count = 7;
    // One buffer serves all frames, the first too.
    animation.get_frame = [this](size_t frame) {
      const Bytes next = Picture(frame);
      std::copy(next.begin(), next.end(), held.begin());
      return splaypix_bytes{held.data(), held.size()};
    };
  }
  Bytes held = Picture(0);
  splaypix::Image first;
  splaypix::Animation animation;
};

TEST(AnimationApi, FramesDelaysAndPlaysComeBackAndTheOldCallsGiveTheFirstFrame) {
  for (const splaypix_format format : {SPLAYPIX_RGB8, SPLAYPIX_BGR8}) {
    const Clip clip(format);
    const splaypix::Reader reader(splaypix::EncodeAnimation(clip.first, clip.animation));
    EXPECT_EQ(reader.image_count(), 1U);
    EXPECT_EQ(reader.Decode(format), Picture(0));
    splaypix::Player player(reader);
    EXPECT_EQ(player.frame_count(), 4U);
    EXPECT_EQ(player.play_count(), 7U);
    EXPECT_EQ(player.delay(0).denominator, 24);
    EXPECT_EQ(player.MillisecondsToShow(1), 100);
    EXPECT_EQ(player.MillisecondsToShow(2), 65535000);
    for (const size_t frame : {0, 1, 2, 3, 1, 1})
      EXPECT_EQ(player.Decode(frame, format), Picture(frame));
    EXPECT_THROW(player.Decode(4, format), splaypix::Error);
    EXPECT_THROW(player.Decode(0, SPLAYPIX_GREY8), splaypix::Error);
    EXPECT_THROW(player.delay(4), splaypix::Error);
  }
}

TEST(AnimationApi, AStillPlaysAsOneFrame) {
  const Clip clip;
  const splaypix::Reader reader(splaypix::Encode(clip.first));
  splaypix::Player player(reader);
  EXPECT_EQ(player.frame_count(), 1U);
  EXPECT_EQ(player.Decode(0, SPLAYPIX_RGB8), Picture(0));
}

TEST(AnimationApi, TheTilesOfAFrameSayWhatWasCopied) {
  const Clip clip;
  std::vector<splaypix_transforms> seen;
  splaypix::Options options;
  options.on_tile = [&](const splaypix::Tile& tile) { seen.push_back(tile.transforms); };
  const splaypix::Reader reader(splaypix::EncodeAnimation(clip.first, clip.animation), options);
  splaypix::Player(reader).Decode(2, SPLAYPIX_RGB8);
  ASSERT_EQ(seen.size(), 3U);
  EXPECT_TRUE(seen[0] & SPLAYPIX_TRANSFORM_PREDICTED);
  EXPECT_TRUE(seen[1] & SPLAYPIX_TRANSFORM_UNCHANGED);
}

TEST(AnimationApi, BadFramesAndWhatACallbackThrowsReachTheCaller) {
  Clip clip;
  clip.animation.get_frame = [&](size_t) { return splaypix_bytes{clip.held.data(), 9}; };
  EXPECT_THROW(splaypix::EncodeAnimation(clip.first, clip.animation), splaypix::Error);
  clip.animation.get_frame = [](size_t) -> splaypix_bytes { throw std::range_error("mine"); };
  EXPECT_THROW(splaypix::EncodeAnimation(clip.first, clip.animation), std::range_error);
  clip.animation.delays.clear();
  EXPECT_THROW(splaypix::EncodeAnimation(clip.first, clip.animation), splaypix::Error);
}

}  // namespace
