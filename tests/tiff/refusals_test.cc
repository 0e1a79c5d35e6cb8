#include <random>

#include "formats/other_formats/common/metadata.h"
#include "tests/tiff/round_trip.h"

namespace splaypix::fixtures {
namespace {

std::string RefusalOf(const std::vector<TiffTag>& tags) { return Refusal(Tiff({{.tags = tags}})); }

TEST(TiffRefusals, AFileThatIsCutAnywhereIsRefused) {
  for (size_t i = 0; i < 5; ++i) {
    for (const Bytes& file : {TiffAssortment()[i], WriteAgain(TiffAssortment()[i])}) {
      for (size_t size = 4; size < file.size(); size += 1 + size % 7) {
        ASSERT_TRUE(Mentions(Refusal(ByteSpan(file).first(size)), "truncated")) << i << " " << size;
      }
    }
  }
}

TEST(TiffRefusals, LoopsOfDirectoriesAreRefused) {
  Bytes file = Tiff({{}, {}});
  std::copy_n(file.begin() + 4, 4, file.end() - 4);
  EXPECT_TRUE(Mentions(Refusal(file), "loop"));
  for (const uint16_t tag : {330, 34665}) {
    std::vector<uint64_t> own;
    reference::ReadTiff(Tiff({{.tags = {{65000, 4, {0}}}}}), &own);
    EXPECT_TRUE(Mentions(RefusalOf({{tag, 4, own}}), "loop")) << tag;
  }
}

TEST(TiffRefusals, HugeDeclaredSizesAreRefusedBeforeTheyTakeMemory) {
  EXPECT_TRUE(Mentions(RefusalOf({{256, 4, {2'000'000'000}}, {257, 4, {2'000'000'000}}}), "limit"));
  EXPECT_TRUE(Mentions(RefusalOf({{256, 4, {4'000'000'000}}}), "limit"));
  EXPECT_TRUE(Mentions(RefusalOf({{277, 3, {60000}}}), "limit of 4096 bands"));
  EXPECT_TRUE(Mentions(RefusalOf({{322, 4, {1 << 30}}, {323, 4, {1 << 30}}}), "far larger"));
  for (const uint64_t compression : {1, 8}) {
    EXPECT_TRUE(
        Mentions(RefusalOf({{256, 4, {200'000'000}}, {259, 3, {compression}}}), "cannot hold"));
  }
  const TiffPage absent{
      .tags = {{256, 4, {200'000'000}}, {273, 4, {0, 0, 0}}, {279, 4, {0, 0, 0}}}};
  EXPECT_TRUE(Mentions(Refusal(Tiff(std::vector(20, absent)), {.page_by_page = true}), "together"));
}

TEST(TiffRefusals, WhatIsNotReadIsNamed) {
  EXPECT_TRUE(Mentions(RefusalOf({{259, 3, {7}}, {262, 3, {6}}}), "JPEG"));
  EXPECT_TRUE(Mentions(RefusalOf({{259, 3, {6}}}), "JPEG"));
  EXPECT_TRUE(Mentions(RefusalOf({{259, 3, {999}}}), "compression 999"));
  EXPECT_TRUE(Mentions(Refusal(Tiff({{.samples = 3, .photometric = 6}})), "subsampled YCbCr"));
  EXPECT_TRUE(Mentions(Refusal(Tiff({{.samples = 2, .tags = {{258, 3, {8, 4}}}}})), "differ"));
}

TEST(TiffRefusals, CameraRawFilesAreNamedButACamerasPicturesAreRead) {
  EXPECT_TRUE(
      Mentions(RefusalOf({{50706, 1, {1, 4, 0, 0}}, {259, 3, {7}}}), "camera raw file (DNG)"));
  EXPECT_TRUE(Mentions(Refusal(Tiff({{}}, {.after_header = Text("CR\2")})), "CR2"));
  for (const auto& [make, kind] :
       {std::pair{"NIKON CORPORATION", "NEF"}, {"SONY", "ARW"}, {"PENTAX", "PEF"}}) {
    TiffPage preview{.tags = {TextTag(271, make)}};
    EXPECT_EQ(Refusal(Tiff({preview})), "(no failure)");
    preview.sub_images = {{.photometric = 32803}};
    EXPECT_TRUE(Mentions(Refusal(Tiff({preview})), kind));
  }
}

TEST(TiffRefusals, AChangedFileIsRefusedOrComesBackAsItWasRead) {
  std::minstd_rand random(1);
  int read = 0;
  for (const Bytes& whole : TiffAssortment()) {
    for (int round = 0; round < 150; ++round) {
      Bytes file = whole;
      file[random() % file.size()] ^= 1 << random() % 8;
      if (Refusal(file, {.max_pixels = 9999}) != "(no failure)") continue;
      ASSERT_TRUE(SameSamples(WriteAgain(file), file)) << whole.size() << " " << round;
      ++read;
    }
  }
  EXPECT_GT(read, 500);
}

TEST(TiffRefusals, ARecordOfTagsThatIsCutOrNewerIsRefusedAsSuch) {
  Image image = Read(TiffAssortment()[0]);
  const auto failure = [&] {
    return FailureOf([&] { core::WriteImageFile({image}, core::SourceFormat::kTiff); });
  };
  image.info.chunks.back().data.resize(30);
  EXPECT_TRUE(Mentions(failure(), "record of TIFF tags is damaged"));
  image.info.chunks.back().data[0] = 8;
  EXPECT_TRUE(Mentions(failure(), "newer version"));
}

}  // namespace
}  // namespace splaypix::fixtures
