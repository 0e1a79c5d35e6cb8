#include "formats/container/metadata.h"

#include "formats/container/colour_record.h"
#include "tests/container/fixtures.h"

namespace splaypix::core {
namespace {

Image Indexed(std::vector<Chunk> chunks) {
  Image image = Noise(5, 5, {1, 3});
  image.info.indexed = true;
  image.info.chunks = std::move(chunks);
  return image;
}

TEST(Metadata, ChunksComeBackInOrderHoweverOdd) {
  const Chunk palette{"PLTE", {1, 2, 3, 1, 2, 3}}, alphas{"tRNS", {9}}, text{"tEXt", {'a', 0}};
  const std::vector<std::vector<Chunk>> lists = {
      {palette},
      {palette, alphas},
      {alphas, palette},
      {text, palette, {"prVt", {}}, alphas, text, {"tIME", Bytes(7), true}},
      {palette, {"PLTE", {7}}, {"tRNS", {}}, alphas},
      {palette, {"tRNS", Bytes(257, 1)}},
      {{"PLTE", {1, 2, 3}, true}},
      {palette, {"zzzz", Noise(100, 100).samples}}};
  for (const std::vector<Chunk>& chunks : lists) {
    const Image image = Indexed(chunks), back = Read(Write({image}));
    EXPECT_EQ(back.info, image.info);
    EXPECT_EQ(back.samples, image.samples);
  }
}

TEST(Metadata, LargeChunksAreCompressed) {
  Image image = Noise(2, 2);
  image.info.chunks = {{"tEXt", Bytes(3'000'000, 'x')}};
  const Bytes file = Write({image});
  EXPECT_LT(file.size(), 10'000U);
  EXPECT_TRUE(Read(file).info == image.info);
}

TEST(Metadata, ChunkTypesThatWouldBreakAPngAreRefused) {
  for (const char* type : {"IDAT", "abc", "ab1d", "abcde"}) {
    Image image = Noise(2, 2);
    image.info.chunks = {{type, {}}};
    EXPECT_TRUE(Fails(Fault::kInvalidArgument, "four letters", [&] { Write({image}); }));
  }
}

TEST(ColourRecord, AnyPaletteComesBackAndNoneGrows) {
  std::mt19937 random(1);
  for (uint32_t count = 1; count <= 256; ++count) {
    const uint32_t spread = 1 << count % 9;
    ColourChunks colours{Bytes(3 * count), Bytes(1 + random() % 256)};
    for (Bytes* part : {&*colours.palette, &*colours.transparency}) {
      for (size_t i = 3; i < part->size(); ++i) (*part)[i] = (*part)[i - 3] + random() % spread;
    }
    Bytes record;
    AppendColourRecord(record, colours);
    EXPECT_LE(record.size(), 4 + colours.palette->size() + colours.transparency->size());
    ByteReader in(record);
    EXPECT_EQ(ReadColourRecord(in), colours);
    EXPECT_TRUE(in.rest().empty());
  }
}

TEST(ColourRecord, AGreyRampTakesAFewBytes) {
  Bytes ramp, record;
  for (int i = 0; i < 768; ++i) ramp.push_back(i / 3);
  AppendColourRecord(record, {ramp, {}});
  EXPECT_LE(record.size(), 10U);
}

TEST(Metadata, PaletteAndTransparencyAreUnderstood) {
  const ImageInfo indexed = Indexed({{"PLTE", {1, 2, 3, 4, 5, 6}}, {"tRNS", {7}}}).info;
  EXPECT_EQ(Palette(indexed), (std::vector<Rgba>{{1, 2, 3, 7}, {4, 5, 6, 255}}));
  EXPECT_TRUE(HasTransparency(indexed));
  EXPECT_FALSE(HasTransparency(Indexed({{"PLTE", {1, 2, 3}}, {"tRNS", {255}}}).info));

  ImageInfo rgb = Noise(1, 1).info, grey = Noise(1, 1, {1, 65535}).info;
  rgb.chunks = {{"PLTE", {1, 2, 3}}, {"tRNS", {0, 1, 0, 2, 0, 3}}};
  grey.chunks = {{"tRNS", {1, 2}}};
  EXPECT_TRUE(Palette(rgb).empty());
  EXPECT_EQ(TransparentColour(rgb), (std::array<uint16_t, 3>{1, 2, 3}));
  EXPECT_EQ(TransparentColour(grey), (std::array<uint16_t, 3>{258, 258, 258}));
}

TEST(Metadata, StrippingKeepsPaletteAndTransparency) {
  ImageInfo info = Indexed({{"gAMA", {}}, {"PLTE", {1, 2, 3}}, {"tRNS", {7}}, {"tEXt", {}}}).info;
  StripMetadata(info);
  EXPECT_EQ(info.chunks, (std::vector<Chunk>{{"PLTE", {1, 2, 3}}, {"tRNS", {7}}}));
}

TEST(Metadata, AProfileInflatesOnlyUpToItsLimit) {
  const Bytes profile(100'000, 5);
  ImageInfo info;
  info.chunks = {IccChunk(profile)};
  EXPECT_TRUE(IccProfile(info) == profile);
  EXPECT_TRUE(IccProfile(info, profile.size() - 1).empty());
  info.chunks[0].data.resize(5);
  EXPECT_TRUE(IccProfile(info).empty());
}

TEST(Metadata, OrientationIsReadInBothByteOrdersAndNeverPastTheEnd) {
  const Bytes big = {'M', 'M', 0, 42, 0, 0, 0, 8, 0, 1, 1, 0x12, 0, 3, 0, 0, 0, 1, 0, 6};
  const Bytes little = {'I', 'I', 42, 0, 8, 0, 0, 0, 1, 0, 0x12, 1, 3, 0, 1, 0, 0, 0, 8, 0};
  EXPECT_EQ(ExifOrientation(big), 6);
  ImageInfo info;
  info.chunks = {{"eXIf", {'E', 'x', 'i', 'f', 0, 0}}};
  Append(info.chunks[0].data, little);
  EXPECT_EQ(ExifOrientation(Exif(info)), 8);
  for (size_t size = 0; size < big.size(); ++size) {
    EXPECT_EQ(ExifOrientation(Bytes(big.data(), big.data() + size)), 1);
  }
}

}  // namespace
}  // namespace splaypix::core
