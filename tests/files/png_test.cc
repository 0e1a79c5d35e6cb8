#include <algorithm>

#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/png/png_writer.h"
#include "tests/files/expect.h"

namespace splaypix::fixtures {
namespace {

using namespace std::string_view_literals;
using core::PngEffort;

Bytes Write(const Image& image, PngEffort effort = PngEffort::kFast, int threads = 1) {
  Bytes file;
  core::Workers workers(threads);
  core::WritePng(image, effort, workers, [&](ByteSpan piece) { core::Append(file, piece); });
  return file;
}

std::vector<Chunk> AllButImageData(ByteSpan file) {
  std::vector<Chunk> chunks = SplitPng(file);
  std::erase_if(chunks, [](const Chunk& chunk) { return chunk.type == "IDAT"; });
  return chunks;
}

TEST(Png, EveryTypeIsReadAndWrittenAsStored) {
  for (const auto& [width, height] : {std::pair{1, 1}, {2, 9}, {13, 3}, {33, 17}}) {
    for (Image& image : EveryPngType(width, height, Content::kPhoto)) {
      for (const bool interlaced : {false, true}) {
        image.info.source_variant = interlaced;
        EXPECT_TRUE(SameImage(Read(Png(image)), image));
        EXPECT_TRUE(SameImage(Read(Write(image)), image));
        EXPECT_TRUE(SameImage(Read(Write(image, PngEffort::kSmall)), image));
      }
    }
  }
}

TEST(Png, BandsJoinIntoOneStreamWhateverTheThreads) {
  for (const Content content : {Content::kNoise, Content::kPhoto, Content::kDrawn}) {
    const Image image = MakeImage(1100, 600, {4, 65535}, content);
    const Bytes file = Write(image);
    EXPECT_GT(SplitPng(file).size(), 10U);
    EXPECT_TRUE(Read(file).samples == image.samples);
    EXPECT_TRUE(Write(image, PngEffort::kFast, 3) == file);
  }
}

TEST(Png, SmallEffortIsAsSmallAsLibpng) {
  for (const Content content : {Content::kPhoto, Content::kDrawn}) {
    const Image image = MakeImage(200, 200, {3, 255}, content);
    const size_t small = Write(image, PngEffort::kSmall).size();
    EXPECT_LT(small, Write(image).size());
    EXPECT_LE(small, Png(image).size() + 16);
  }
}

TEST(Png, ChunksKeepTheirBytesAndOrder) {
  const Bytes file = PngWith({{"gAMA", {0, 1, 134, 160}},
                              {"zTXt", Text("not even deflate")},
                              {"prVt", {}},
                              {"unSF", {1}},
                              {"acTL", Bytes(8)},
                              {"fcTL", Bytes(26)},
                              {"fdAT", {0, 0, 0, 1, 9}, true},
                              {"tEXt", Text("late\0text"sv), true}});
  EXPECT_TRUE(AllButImageData(Write(Read(file))) == AllButImageData(file));
  EXPECT_TRUE(Read(Write(Read(file))).info.chunks.back().after_pixels);
  EXPECT_EQ(Warnings(file), "");
}

TEST(Png, LibpngsDefaultLimitsDoNotApply) {
  std::vector<Chunk> chunks(2000, {"tEXt", Text("a\0b"sv)});
  chunks.push_back({"tEXt", Bytes(10'000'000, 'a')});
  EXPECT_TRUE(Read(PngWith(chunks)).info.chunks == chunks);
  const Image wide = MakeImage(1'000'001, 1, {1, 1});
  EXPECT_TRUE(Read(Write(wide)).samples == wide.samples);
}

TEST(Png, BytesAfterTheEndComeBack) {
  const Bytes tail = Text("PK an archive");
  const Bytes back = Write(Read(Join({PngWith({}), tail})));
  EXPECT_TRUE(Join({JoinPng(SplitPng(back)), tail}) == back);
  EXPECT_EQ(AllButImageData(back).size(), 2U);
}

TEST(Png, OffsetsIntoTheOldStreamAreDroppedAndSignaturesWarnedOf) {
  EXPECT_TRUE(Read(PngWith({{"iDOT", Bytes(28)}})).info.chunks.empty());
  EXPECT_TRUE(Mentions(Warnings(PngWith({{"caBX", {1}}})), "signature"));
  EXPECT_TRUE(Mentions(Warnings(PngWith({{"dSIG", {1}}})), "signature"));
}

TEST(Png, IndicesPastThePaletteSurvive) {
  Image image = MakeImage(8, 8, {1, 255});
  image.info.indexed = true;
  image.info.chunks = {{"PLTE", {1, 2, 3}}};
  EXPECT_EQ(Read(Write(Read(Png(image)))).samples, image.samples);
}

TEST(Png, RowsBeyondTheHeightAreWarnedOfAndMissingRowsRefused) {
  std::vector<Chunk> chunks = SplitPng(PngWith({}));
  chunks[0].data[7] = 5;
  EXPECT_TRUE(Mentions(Warnings(JoinPng(chunks)), "after the last pixel"));
  chunks[0].data[7] = 9;
  EXPECT_TRUE(Mentions(Refusal(JoinPng(chunks)), "damaged"));
}

TEST(Png, AWrongDeflateChecksumIsWarnedOf) {
  std::vector<Chunk> chunks = SplitPng(PngWith({}));
  chunks[1].data.back() ^= 1;
  EXPECT_TRUE(Mentions(Warnings(JoinPng(chunks)), "zlib's checksum"));
}

TEST(Png, ImageDataMayBeCutIntoChunksAnywhere) {
  const std::vector<Chunk> whole = SplitPng(PngWith({}));
  std::vector<Chunk> chunks = {whole[0], {"IDAT", {}}};
  for (const uint8_t byte : whole[1].data) chunks.push_back({"IDAT", {byte}});
  chunks.push_back(whole[2]);
  EXPECT_TRUE(SameImage(Read(JoinPng(chunks)), Read(JoinPng(whole))));
  EXPECT_EQ(Warnings(JoinPng(chunks)), "");
}

// The file with `stream` as its image data, in one chunk up to `cut` and then one for each byte.
Bytes WithImageData(ByteSpan file, ByteSpan stream, size_t cut) {
  std::vector<Chunk> chunks = {SplitPng(file)[0], {"IDAT", core::CopyOf(stream.first(cut))}};
  for (const uint8_t byte : stream.subspan(cut)) chunks.push_back({"IDAT", {byte}});
  chunks.push_back({"IEND", {}});
  return JoinPng(chunks);
}

TEST(Png, TheEndOfTheStreamIsCheckedWhereverChunksAreCut) {
  // These streams' lengths lie on both sides of the 8192 bytes that libpng reads at a time.
  for (uint32_t width = 8170; width < 8200; ++width) {
    const Bytes file = Png(MakeImage(width, 1, {1, 255}));
    Bytes stream;
    for (const Chunk& chunk : SplitPng(file)) {
      if (chunk.type == "IDAT") core::Append(stream, chunk.data);
    }
    for (size_t cut = stream.size() - 8; cut <= stream.size(); ++cut) {
      ASSERT_EQ(Warnings(WithImageData(file, stream, cut)), "");
      for (const size_t surplus : {1, 8192}) {
        const Bytes longer = WithImageData(file, Join({stream, Bytes(surplus, 7)}), cut);
        ASSERT_TRUE(Mentions(Warnings(longer), "after the last pixel"));
      }
      Bytes wrong = stream;
      wrong.back() ^= 1;
      ASSERT_TRUE(Mentions(Warnings(WithImageData(file, wrong, cut)), "zlib's checksum"));
      wrong.pop_back();
      ASSERT_TRUE(Mentions(Warnings(WithImageData(file, wrong, cut - 1)), "no proper end"));
    }
  }
}

TEST(Png, ABandThatJustFillsTheDeflatersBufferIsWhole) {
  for (uint32_t width = (128 << 10) - 80; width < (128 << 10) + 8; ++width) {
    const Image image = MakeImage(width, 1, {1, 255});
    ASSERT_TRUE(Read(Write(image)).samples == image.samples) << width;
  }
}

TEST(Png, EveryFlippedBitIsNoticedAndChangesNoPixel) {
  Bytes file = PngWith({{"tEXt", Text("a\0b"sv)}});
  const Bytes samples = Read(file).samples;
  for (size_t bit = 0; bit < file.size() * 8; ++bit) {
    file[bit / 8] ^= 1 << bit % 8;
    if (Refusal(file) == "(no failure)") {
      EXPECT_NE(Warnings(file), "") << bit;
      EXPECT_EQ(Read(file).samples, samples) << bit;
    }
    file[bit / 8] ^= 1 << bit % 8;
  }
}

TEST(Png, LimitsAreCheckedBeforeThePixels) {
  EXPECT_TRUE(Mentions(Refusal(PngWith({}), {.max_pixels = 62}), "limit of 62 pixels"));
  EXPECT_EQ(Refusal(PngWith({}), {.max_pixels = 63}), "(no failure)");
  EXPECT_TRUE(
      Mentions(Refusal(PngWith({{"tEXt", Bytes(999)}}), {.max_metadata_bytes = 900}), "metadata"));
  std::vector<Chunk> chunks = SplitPng(PngWith({}));
  chunks[0].data[2] = chunks[0].data[6] = 100;
  EXPECT_TRUE(Mentions(Refusal(JoinPng(chunks)), "too little image data"));
}

}  // namespace
}  // namespace splaypix::fixtures
