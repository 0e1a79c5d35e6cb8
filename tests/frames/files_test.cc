#include <algorithm>

#include "formats/container/player.h"
#include "formats/container/png_frames.h"
#include "formats/other_formats/common/metadata.h"
#include "tests/files/expect.h"
#include "tests/frames/clips.h"

namespace splaypix::fixtures {
namespace {

using namespace core;

// The chunks of a PNG file, as version 1.0 kept them.
Image WithFramesInChunks(const Bytes& file) {
  Image image = Read(file);
  image.animation = nullptr;
  image.info.chunks.clear();
  bool after_pixels = false;
  for (const Chunk& chunk : SplitPng(file)) {
    after_pixels |= chunk.type == "IDAT";
    if (chunk.type[0] != 'I') image.info.chunks.push_back({chunk.type, chunk.data, after_pixels});
  }
  return image;
}

TEST(AnimatedPng, EveryTypeKeepsItsFramesAndTheirControls) {
  for (const auto& [name, clip] : Clips()) {
    if (!name.starts_with("type")) continue;
    const Bytes file = FileOf(clip, SourceFormat::kPng);
    const Image back = Read(file);
    ASSERT_NE(back.animation, nullptr) << name;
    EXPECT_TRUE(SameImage(back, clip)) << name;
    EXPECT_TRUE(FramesOf(back) == FramesOf(clip)) << name;
    EXPECT_TRUE(static_cast<const Timeline&>(*back.animation) == *clip.animation) << name;
  }
}

TEST(AnimatedPng, FramesThatLibpngWroteAreReadAndEveryChunkKeepsItsPlace) {
  for (Image image : EveryPngType(19, 11, Content::kPhoto)) {
    image.info.source_variant = image.info.format.channels != 3;
    std::vector<Chunk> chunks = SplitPng(Png(image));
    const Bytes data = chunks[chunks.size() - 2].data;
    const Bytes control = {0, 0, 0, 0, 0, 0, 0, 19, 0, 0, 0, 11, 0,
                           0, 0, 0, 0, 0, 0, 0, 0,  1, 0, 9, 2,  1};
    chunks.insert(chunks.end() - 2,
                  {{"prVt", {1}}, {"acTL", {0, 0, 0, 1, 0, 0, 0, 7}}, {"prVt", {2}}});
    chunks.insert(
        chunks.end() - 1,
        {{"prVt", {3}}, {"fcTL", control}, {"fdAT", Join({{0, 0, 0, 1}, data})}, {"prVt", {4}}});
    const Bytes file = JoinPng(chunks);
    const Image read = Read(file);
    ASSERT_NE(read.animation, nullptr);
    EXPECT_FALSE(read.animation->starts_with_image);
    EXPECT_TRUE(FramesOf(read) == std::vector<Bytes>{image.samples});
    std::vector<Chunk> back = SplitPng(FileOf(read, SourceFormat::kPng));
    const auto goes_on = [](auto& a, auto& b) {
      return a.type == b.type && a.type.ends_with("AT");
    };
    back.erase(std::unique(back.begin(), back.end(), goes_on), back.end());
    ASSERT_EQ(back.size(), chunks.size());
    for (size_t i = 0; i < back.size(); ++i) {
      EXPECT_EQ(back[i].type, chunks[i].type);
      EXPECT_TRUE(back[i].data == chunks[i].data || back[i].type.ends_with("AT"));
    }
  }
}

TEST(AnimatedPng, OneThatBreaksTheRulesOrHidesBytesStaysInItsChunks) {
  const std::vector<Chunk> sound =
      SplitPng(FileOf(ScrollingClip(9, 9, {1, 255}, 2), SourceFormat::kPng));
  const size_t data = sound.size() - 2;
  for (int flaw = 0; flaw < 4; ++flaw) {
    std::vector<Chunk> chunks = sound;
    if (flaw == 0) ++chunks[data].data[3];       // the sequence number
    if (flaw == 1) ++chunks[data].data.back();   // zlib's checksum
    if (flaw == 2) ++chunks[data - 1].data[15];  // the frame's x
    if (flaw == 3) chunks[data].data.push_back(7);
    const Image image = Read(JoinPng(chunks));
    EXPECT_EQ(image.animation, nullptr) << flaw;
    EXPECT_EQ(image.info.chunks.back().data, chunks[data].data);
  }
}

TEST(AnimatedPng, FramesThatAnEarlierVersionKeptAsMetadataPlayAndCanBeRecoded) {
  const Image clip = RandomClip(MakeImage(30, 20, {4, 255}), 1);
  Image old = WithFramesInChunks(FileOf(clip, SourceFormat::kPng));
  const Bytes file = EncodeClip(old);
  const SpzReader reader(file);
  Player player(reader, 0);
  Workers workers;
  for (const size_t i : {0, 1, 5, 2})
    EXPECT_TRUE(player.Show(i, workers).samples == PicturesOf(clip)[i]);
  LiftFrames(old, {});
  EXPECT_TRUE(old.info.chunks.empty());
  EXPECT_TRUE(FramesOf(old) == FramesOf(clip));
}

TEST(AnimatedGif, FramesStayIndicesThroughAGifAndShowTheSameAsAPng) {
  for (const auto& [name, clip] : Clips()) {
    if (!clip.animation->own_palettes) continue;
    const Bytes gif = FileOf(clip, SourceFormat::kGif);
    const Image back = Read(gif);
    EXPECT_TRUE(FramesOf(back) == FramesOf(clip)) << name;
    EXPECT_EQ(back.animation->plays, clip.animation->plays);
    EXPECT_TRUE(PicturesOf(back) == PicturesOf(clip)) << name;
    const Bytes png = FileOf(back, SourceFormat::kPng);
    EXPECT_TRUE(PicturesOf(Read(png)) == PicturesOf(clip)) << name;
  }
}

TEST(AnimatedGif, OnlyTheFirstFrameEnlargesTheCanvasAndBothCasesAreNamed) {
  const GifFrame inside{{0, 0, 2, 1}, {0, 1}}, past{{1, 0, 2, 1}, {2, 3}},
      outside{{5, 5, 1, 1}, {2}};
  const Bytes later = Gif(2, 1, {inside, past, outside}), first = Gif(2, 1, {past, inside});
  EXPECT_TRUE(Mentions(Warnings(later), "cut to it"));
  EXPECT_TRUE(Mentions(Warnings(first), "grows"));
  EXPECT_EQ(Read(first).info.width, 3U);
  const Bytes png = FileOf(Read(later), SourceFormat::kPng), cut = {255, 0, 0, 255, 0, 0, 255, 255};
  EXPECT_EQ(PicturesOf(Read(png)),
            (std::vector<Bytes>{{255, 0, 0, 255, 0, 255, 0, 255}, cut, cut}));
}

TEST(AnimatedGif, MetadataComesBackFromAGif) {
  Image clip = DitheredClip(2);
  const std::vector<Chunk> metadata = {AspectChunk(64, 128), CommentChunk(std::string(300, 'c')),
                                       XmpChunk(Text("<x>" + std::string(400, ' ') + "</x>")),
                                       IccChunk(Bytes(600, 3))};
  clip.info.chunks.insert(clip.info.chunks.begin(), metadata.begin(), metadata.end());
  EXPECT_TRUE(SameImage(Read(FileOf(clip, SourceFormat::kGif)), clip));
}

TEST(AnimatedGif, WhatGifCannotHoldIsRefused) {
  const auto refusal = [](const Image& image) {
    return FailureOf([&] { FileOf(image, SourceFormat::kGif); });
  };
  EXPECT_TRUE(Mentions(refusal(MakeImage(30, 30, {3, 255})), "256 colours"));
  EXPECT_TRUE(Mentions(refusal(MakeImage(3, 3, {4, 255})), "partial transparency"));
  EXPECT_TRUE(Mentions(refusal(MakeImage(3, 3, {1, 65535})), "8 bits"));
  const Image grey = ScrollingClip(20, 20, {1, 255}, 3);
  const Bytes gif = FileOf(grey, SourceFormat::kGif);
  EXPECT_TRUE(PicturesOf(Read(gif)) == PicturesOf(grey));
}

}  // namespace
}  // namespace splaypix::fixtures
