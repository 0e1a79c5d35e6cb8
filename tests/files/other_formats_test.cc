#include <algorithm>
#include <cstdlib>

#include "formats/container/animation.h"
#include "formats/other_formats/common/metadata.h"
#include "tests/files/expect.h"

namespace splaypix::fixtures {
namespace {

using namespace std::string_view_literals;
using core::FindChunk;

Bytes ChunkData(const Image& image, std::string_view type) {
  const Chunk* chunk = FindChunk(image.info, type);
  return chunk == nullptr ? Text("(absent)") : chunk->data;
}

TEST(Bmp, RowsArePaddedAndRunUpwardsUnlessTheHeightIsNegative) {
  const Bytes rows = {3, 2, 1, 0, 6, 5, 4, 0};
  EXPECT_EQ(Read(Bmp({.width = 1, .height = 2, .pixels = rows})).samples,
            (Bytes{4, 5, 6, 1, 2, 3}));
  EXPECT_EQ(Read(Bmp({.width = 1, .height = -2, .pixels = rows})).samples,
            (Bytes{1, 2, 3, 4, 5, 6}));
}

TEST(Bmp, APaletteStaysAPalette) {
  const Image image = Read(Bmp({3, 1, 1, 0, 12, {3, 2, 1, 6, 5, 4}, {0xA0, 0, 0, 0}}));
  EXPECT_TRUE(image.info.indexed);
  EXPECT_EQ(image.samples, (Bytes{1, 0, 1}));
  EXPECT_EQ(ChunkData(image, "PLTE"), (Bytes{1, 2, 3, 4, 5, 6}));
}

TEST(Bmp, RunsMovesAndOddLiteralsAreRead) {
  const Bytes bytes = {1, 1, 0, 2, 1, 0, 2, 2, 0, 0, 0, 3, 1, 2, 3, 0, 1, 2, 0, 1};
  EXPECT_EQ(Read(Bmp({4, 2, 8, 1, 40, Bytes(16), bytes})).samples, (Bytes{1, 2, 3, 2, 1, 0, 2, 2}));
  const Bytes nibbles = {0, 5, 0x12, 0x31, 0x20, 0, 3, 0x31, 0, 1};
  EXPECT_EQ(Read(Bmp({8, 1, 4, 2, 40, Bytes(16), nibbles})).samples,
            (Bytes{1, 2, 3, 1, 2, 3, 1, 3}));
}

TEST(Bmp, MasksKeepEveryBit) {
  const Bytes rgb565 = Join({Little(0xF800), Little(0x7E0), Little(0x1F)});
  EXPECT_EQ(Read(Bmp({1, 1, 16, 3, 40, rgb565, Little(0xF821)})).samples, (Bytes{255, 4, 8}));
  const Bytes ten_bits = Join({Little(0x3FF00000), Little(0xFFC00), Little(0x3FF)});
  EXPECT_EQ(Read(Bmp({1, 1, 32, 3, 40, ten_bits, Little(1)})).view().Sample(0, 0, 2), 64U);
}

TEST(Bmp, AnEmbeddedProfileIsKept) {
  EXPECT_EQ(core::IccProfile(Read(Assortment("bmp").back()).info),
            MakeImage(8, 1, {1, 255}).samples);
}

TEST(Tga, EveryCornerCanComeFirst) {
  const auto read = [](int descriptor) {
    return Read(Tga({3, 2, 2, 8, descriptor, 0, {}, {1, 2, 3, 4}})).samples;
  };
  EXPECT_EQ(read(0), (Bytes{3, 4, 1, 2}));
  EXPECT_EQ(read(16), (Bytes{4, 3, 2, 1}));
  EXPECT_EQ(read(32), (Bytes{1, 2, 3, 4}));
  EXPECT_EQ(read(48), (Bytes{2, 1, 4, 3}));
}

TEST(Tga, PacketsRunAcrossRows) {
  EXPECT_EQ(Read(Tga({11, 2, 3, 8, 32, 0, {}, {130, 7, 2, 1, 2, 3}})).samples,
            (Bytes{7, 7, 7, 1, 2, 3}));
}

TEST(Tga, AlphaIsKeptAndPaddingIsNot) {
  EXPECT_EQ(Read(Tga({2, 1, 1, 32, 8, 0, {}, {3, 2, 1, 0}})).samples, (Bytes{1, 2, 3, 0}));
  EXPECT_EQ(Read(Tga({2, 1, 1, 32, 0, 0, {}, {3, 2, 1, 0}})).samples, (Bytes{1, 2, 3}));
  EXPECT_EQ(Read(Tga({2, 1, 1, 16, 1, 0, {}, {0x1F, 0x80}})).samples, (Bytes{0, 0, 255, 255}));
  const Image mapped = Read(Tga({1, 1, 1, 8, 8, 32, {3, 2, 1, 9}, {0}}));
  EXPECT_EQ(ChunkData(mapped, "PLTE"), (Bytes{1, 2, 3}));
  EXPECT_EQ(ChunkData(mapped, "tRNS"), Bytes{9});
}

TEST(Gif, AStillKeepsItsPaletteAndTransparency) {
  const Image image = Read(Gif(1, 5, {{{0, 0, 1, 5}, {0, 1, 2, 3, 0}, 1, 0, 0, true}}));
  EXPECT_TRUE(image.info.indexed);
  EXPECT_EQ(image.samples, (Bytes{0, 3, 2, 0, 1}));
  EXPECT_EQ(ChunkData(image, "tRNS"), (Bytes{255, 0}));
}

TEST(Gif, AnAnimationKeepsEveryFrameAsIndices) {
  const Bytes file = Assortment("gif").back();
  const Image image = Read(file);
  EXPECT_EQ(image.samples, (Bytes{0, 1}));
  EXPECT_EQ(core::CommentOf(image.info.chunks.at(0)), "note");
  ASSERT_NE(image.animation, nullptr);
  EXPECT_EQ(image.animation->plays, 3U);
  ASSERT_EQ(image.animation->frames.size(), 2U);
  EXPECT_TRUE(image.animation->frames[1] ==
              (core::FrameControl{{1, 0, 1, 1}, 7, 100, core::Disposal::kClear, true}));
  core::Workers workers;
  const Image frame = image.animation->open(workers)();
  EXPECT_EQ(frame.samples, Bytes{2});
  EXPECT_EQ(ChunkData(frame, "tRNS"), Bytes{0});
}

TEST(Jpeg, PixelsAreDecodedAndMetadataCarried) {
  const Image source = MakeImage(24, 16, {1, 255}, Content::kPhoto);
  for (const bool progressive : {false, true}) {
    const Bytes samples = Read(Jpeg(source, {}, progressive)).samples;
    EXPECT_TRUE(std::equal(samples.begin(), samples.end(), source.samples.begin(),
                           source.samples.end(), [](int a, int b) { return std::abs(a - b) < 8; }));
  }
  const Image image = Read(Assortment("jpeg")[0]);
  EXPECT_EQ(ChunkData(image, "eXIf"), Text("MM\0*"sv));
  EXPECT_EQ(ChunkData(image, "iTXt"), Text("XML:com.adobe.xmp\0\0\0\0\0<x/>"sv));
  EXPECT_EQ(core::IccProfile(image.info), Text("profile"));
}

TEST(Jpeg, WhatIsNotKeptIsNamed) {
  const Image image = MakeImage(8, 8, {3, 255});
  EXPECT_EQ(Warnings(Jpeg(image)), "");
  EXPECT_TRUE(Mentions(Warnings(Jpeg(image, {{0xED, Text("Photoshop 3.0")}})), "IPTC"));
  EXPECT_TRUE(Mentions(Warnings(Join({Jpeg(image), Jpeg(image)})), "after the image"));
  EXPECT_TRUE(Mentions(Refusal(Jpeg(MakeImage(8, 8, {4, 255}))), "CMYK"));
}

TEST(Jpeg, MetadataAfterAScanIsKept) {
  for (const bool progressive : {false, true}) {
    Bytes file = Jpeg(MakeImage(8, 8, {3, 255}), {}, progressive);
    const Bytes late = Text("\xFF\xFE\0\6note\xFF\xE2\0\21ICC_PROFILE\0\1\1p\xFF\xE5\0\3x"sv);
    file.insert(file.end() - 2, late.begin(), late.end());
    EXPECT_EQ(ChunkData(Read(file), "tEXt"), Text("Comment\0note"sv));
    EXPECT_EQ(core::IccProfile(Read(file).info), Text("p"));
    EXPECT_TRUE(Mentions(Warnings(file), "APP5"));
  }
}

TEST(Jpeg, ThumbnailsAndGuessedColoursAreNamed) {
  const Image image = MakeImage(8, 8, {3, 255});
  EXPECT_TRUE(Mentions(Warnings(Jpeg(image, {{0xE0, Text("JFXX\0\x13\1\1rgb"sv)}})), "APP0"));
  EXPECT_TRUE(Mentions(Warnings(Jpeg(image, {{0xEE, Text("private")}})), "APP14"));
  Bytes file = Jpeg(image, {{0xEE, Text("Adobe\0d\0\0\0\0\7"sv)}});
  file.erase(file.begin() + 2, file.begin() + 20);  // JFIF's segment, which would settle it
  EXPECT_TRUE(Mentions(Warnings(file), "guessed"));
}

TEST(ImageFile, TheShapeOfPixelsIsKept) {
  Bytes jpeg = Jpeg(MakeImage(8, 8, {1, 255})), gif = Assortment("gif")[0];
  EXPECT_EQ(ChunkData(Read(jpeg), "pHYs"), Text("(absent)"));
  jpeg[17] = 2;
  EXPECT_EQ(ChunkData(Read(jpeg), "pHYs"), (Bytes{0, 0, 0, 1, 0, 0, 0, 2, 0}));
  gif[12] = 113;
  EXPECT_EQ(ChunkData(Read(gif), "pHYs"), (Bytes{0, 0, 0, 64, 0, 0, 0, 128, 0}));
}

TEST(ImageFile, ACommentIsNotCutInSilence) {
  for (const std::string_view text : {"a\0b"sv, "a\0\0"sv}) {
    Bytes tga = Tga({3, 1, 1, 8, 32, 0, {}, Join({Text(text), {9}})});
    tga[0] = 3;
    for (const Bytes& file :
         {tga, Jpeg(MakeImage(8, 8, {1, 255}), {{0xFE, Text(text)}}),
          Gif(1, 1, {{{0, 0, 1, 1}, {0}}}, Join({{'!', 0xFE, 3}, Text(text), {0}}))}) {
      EXPECT_EQ(ChunkData(Read(file), "tEXt"), Text("Comment\0a"sv));
      EXPECT_EQ(Warnings(file).empty(), text.back() == '\0');
    }
  }
}

TEST(ImageFile, BytesAfterThePixelsAreNamedUnlessTheyArePadding) {
  for (const char* format : {"bmp", "tga"}) {
    for (const Bytes& file : Assortment(format)) {
      EXPECT_EQ(Warnings(Join({file, Bytes(9)})), "") << format;
      EXPECT_TRUE(Mentions(Warnings(Join({file, Text("appended")})), "bytes after")) << format;
    }
  }
}

TEST(Tga, AFooterIsNamedOnlyWhereSomethingIsLost) {
  const Bytes file = Tga({3, 1, 1, 8, 32, 0, {}, {9}}), mark = Text("TRUEVISION-XFILE.\0"sv);
  EXPECT_EQ(Warnings(Join({file, Bytes(8), mark})), "");
  EXPECT_TRUE(Mentions(Warnings(Join({file, Text("x"), Bytes(8), mark})), "bytes after"));
  EXPECT_TRUE(
      Mentions(Warnings(Join({file, Bytes(495), Little(19), Bytes(4), mark})), "extension area"));
}

TEST(ImageFile, NoTruncationPassesInSilence) {
  for (const char* format : {"png", "bmp", "tga", "gif", "jpeg"}) {
    for (const Bytes& file : Assortment(format)) {
      ASSERT_EQ(Warnings(file), "") << format;
      for (size_t size = 0; size < file.size(); ++size) {
        const ByteSpan cut = ByteSpan(file).first(size);
        EXPECT_TRUE(Refusal(cut) != "(no failure)" || !Warnings(cut).empty()) << format << size;
      }
    }
  }
}

TEST(ImageFile, ReadersKeepToThePixelLimitAndDoNotLookBack) {
  for (const char* format : {"png", "netpbm", "bmp", "tga", "gif", "jpeg"}) {
    for (const Bytes& file : Assortment(format)) {
      EXPECT_TRUE(Mentions(Refusal(file, {.max_pixels = 0}), "limit"));
      Bytes wiped = file;
      core::ReadContext context({}, [&](size_t offset) { std::fill_n(wiped.begin(), offset, 0); });
      EXPECT_TRUE(SameImage(core::ReadImageFile(wiped, context)[0], Read(file))) << format;
    }
  }
}

TEST(ImageFile, FormatsThatAreNotReadAreNamed) {
  for (const auto& [start, name] : std::initializer_list<std::pair<std::string_view, const char*>>{
           {"RIFF\0\0\0\0WEBPVP8L"sv, "WebP"},
           {"IIRO", "Olympus ORF"},
           {"IIU\0"sv, "Panasonic RW2"},
           {"\0\0\0\030ftypheic"sv, "HEIC"},
           {"\0\0\0\030ftypavif"sv, "AVIF"},
           {"NGSP", "splat"},
           {"", "empty"},
           {"hello", "not a PNG"}}) {
    EXPECT_TRUE(Mentions(Refusal(Text(start)), name));
  }
}

}  // namespace
}  // namespace splaypix::fixtures
