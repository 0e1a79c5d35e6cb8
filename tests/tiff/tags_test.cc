#include "formats/container/metadata.h"
#include "formats/container/reader.h"
#include "formats/exact/exact_record.h"
#include "formats/other_formats/common/metadata.h"
#include "formats/other_formats/common/text.h"
#include "formats/other_formats/convert.h"
#include "formats/other_formats/tiff/output_plan.h"
#include "tests/golden/golden_list.h"
#include "tests/tiff/round_trip.h"

namespace splaypix::fixtures {
namespace {

using core::SourceFormat;

size_t OffsetOf(std::string_view text, const Bytes& file) {
  return std::min(core::TextOf(file).find(text), file.size());
}

TEST(TiffTags, EveryTagAndPageComesBackAndTheRecordIsAsSpecified) {
  for (const Bytes& file : TiffAssortment()) {
    EXPECT_TRUE(SameTiff(WriteAgain(file), file));
    EXPECT_TRUE(reference::TiffOfChunks(core::ReadImageFile(file)) == reference::ReadTiff(file));
    EXPECT_EQ(Warnings(file).empty(), file != TiffAssortment().back()) << Warnings(file);
  }
}

// The golden files are exact ones, and so hold the TIFF with which to compare.
TEST(TiffGolden, TheChunksOfEveryFileGiveItsSourcesTags) {
  core::Workers workers;
  int count = 0;
  for (const golden::Entry& entry : golden::Entries()) {
    if (!entry.name.starts_with("tiff")) continue;
    SCOPED_TRACE(entry.name);
    const Bytes file = entry.Load();
    const core::SpzReader reader(file);
    std::vector<Image> images(reader.image_count());
    for (size_t i = 0; i < images.size(); ++i) images[i] = reader.DecodeImage(i, workers);
    const Bytes source = core::RebuildSource(reader.ExactRecord(), images);
    const Bytes written = core::WriteImageFile(images, SourceFormat::kTiff);
    EXPECT_TRUE(SameTiff(written, source));
    EXPECT_TRUE(reference::TiffOfChunks(images) == reference::ReadTiff(source));
    EXPECT_EQ(OffsetOf("far away", written) == 8, OffsetOf("far away", source) == 8);
    ++count;
  }
  EXPECT_GE(count, 7);
}

TEST(TiffTags, HostsFindTheUsualChunksAndNoneIsStoredTwice) {
  Image image = Read(TiffAssortment()[0]);
  EXPECT_EQ(core::IccProfile(image.info), Text("a profile of some kind"));
  EXPECT_EQ(core::ExifOrientation(core::Exif(image.info)), 6);
  EXPECT_EQ(*core::FindChunk(image.info, "pHYs"), core::DensityChunk(11811, 11811));
  EXPECT_EQ(*core::FindChunk(image.info, "iTXt"), core::XmpChunk(Text("<x:xmpmeta/>")));
  const Bytes record = core::FindChunk(image.info, core::kTiffChunk)->data;
  for (const char* text : {"a profile", "xmpmeta", "R98"})
    EXPECT_EQ(OffsetOf(text, record), record.size());
  const std::vector<std::string> warnings = core::ConvertTo(SourceFormat::kPng, image);
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_TRUE(Mentions(warnings[0], "tags: 270 33922 34377 34735 65000 65001 65003"));
  EXPECT_EQ(core::FindChunk(image.info, core::kTiffChunk), nullptr);
}

TEST(TiffTags, TheMetadataOfAPngGoesWhereTiffHasAPlace) {
  Image image = Read(TiffAssortment()[0]);
  core::ConvertTo(SourceFormat::kPng, image);
  image.info.chunks.push_back(core::CommentChunk("hi"));
  image.info.chunks.push_back({"gAMA", Little(1)});
  Bytes file;
  core::Workers workers;
  const auto warnings =
      core::WriteTiff({1, [&](size_t) { return image.info; }, [&](size_t) { return image; }}, {},
                      workers, [&](ByteSpan part) { core::Append(file, part); });
  EXPECT_EQ(warnings, std::vector<std::string>{"the TIFF has no place for this metadata: gAMA"});
  reference::TiffTags got = reference::ReadTiff(file).pages[0].tags;
  reference::TiffTags source = reference::ReadTiff(TiffAssortment()[0]).pages[0].tags;
  for (const int tag : {274, 34665, 34675, 34853}) EXPECT_EQ(got[tag], source[tag]) << tag;
  EXPECT_EQ(got[270], "2: 104 105 0");
  EXPECT_EQ(got[282], "5: 11811 100");
  EXPECT_EQ(got[700].substr(1), source[700].substr(1));
}

TEST(TiffTags, WhatPointsIntoTheFileIsNamedAndStaysWhereItWas) {
  const Bytes file = TiffAssortment().back(), again = WriteAgain(file);
  EXPECT_TRUE(Mentions(Warnings(file), "33628 (MetaMorph UIC), 37500 (MakerNote)"));
  for (const char* text : {"far away", "a maker's note"})
    EXPECT_EQ(OffsetOf(text, again), OffsetOf(text, file));
  const Bytes unknown = Tiff({{.tags = {{65000, 4, {10}}}}}, {.after_header = Text("far away")});
  EXPECT_TRUE(Mentions(Warnings(unknown), "tag 65000 points"));
  EXPECT_EQ(OffsetOf("far away", WriteAgain(unknown)), 8U);
  EXPECT_TRUE(
      Mentions(Warnings(Tiff({{.tags = {{65000, 4, {46}}}}})), "tag 65000 points"));  // to a strip
}

TEST(TiffTags, AMakersNoteAloneIsWholeAtItsOldOffset) {
  const Bytes file = Tiff({{.tags = {{34665, 4, {}, {TextTag(37500, "a maker's note", 7)}}}}});
  EXPECT_EQ(Warnings(file), "");
  EXPECT_EQ(OffsetOf("a maker's note", WriteAgain(file)), OffsetOf("a maker's note", file));
}

TEST(TiffTags, WhatCannotBeKeptDrawsAWarningButPaddingDoesNot) {
  EXPECT_TRUE(Mentions(Warnings(Join({Tiff({{}}), Text("x")})), "1 byte that no tag reaches"));
  EXPECT_TRUE(Mentions(Warnings(Tiff({{}}, {.after_header = Text("lost")})), "from offset 8"));
  EXPECT_TRUE(Mentions(Warnings(Tiff({{.tags = {{288, 4, {8}}, {289, 4, {0}}}}})), "FreeOffsets"));
  EXPECT_TRUE(
      Mentions(Warnings(Tiff({{.tags = {{65000, 99, {1}}}}})), "65000 has the unknown type"));
  EXPECT_EQ(Warnings(Join({Tiff({{}}, {.after_header = Bytes(99)}), Bytes(999)})), "");
  const Bytes file = Tiff({{.tags = {TextTag(305, "tifffile")}}});
  EXPECT_EQ(Warnings(Join({file, Text("tifffile"), Bytes(2)})), "");
  EXPECT_NE(Warnings(Join({file, Text("tifffile"), Bytes{0, 1}})), "");
}

TEST(TiffTags, APointerToNoDirectoryStillLeadsToNone) {
  const Bytes file = Tiff({{.tags = {{34665, 4, {8}}}}}, {.after_header = Text("no directory")});
  for (const Bytes& each : {file, WriteAgain(file)}) {
    EXPECT_TRUE(Mentions(Warnings(each), "34665 points to no directory"));
  }
}

TEST(TiffTags, TagsThatNoLongerFitTheSamplesAreReplaced) {
  Image image = MakeImage(4, 9, {1, 65535});
  image.info.source = SourceFormat::kTiff;
  image.info.chunks = Read(TiffAssortment()[0]).info.chunks;
  const Bytes file = core::WriteImageFile({image}, SourceFormat::kTiff);
  EXPECT_EQ(Read(file).samples, image.samples);
  EXPECT_TRUE(reference::ReadTiff(file).pages[0].tags.contains(34735));
}

TEST(TiffTags, AFileIsBigOnlyWhereAnOffsetCouldPassFourGigabytes) {
  const auto is_big = [](const Bytes& source, size_t count) {
    const std::vector<Image> images = core::ReadImageFile(source);
    const auto info = [&](size_t i) {
      core::ImageInfo large = images[std::min(i, images.size() - 1)].info;
      large.width = large.height = 8192;
      return large;
    };
    return core::tiff::PlanOutput({count, info, {}}, {}).flavour.big;
  };
  EXPECT_FALSE(is_big(Tiff({{.rows_per_strip = 999}}), 63));
  EXPECT_TRUE(is_big(Tiff({{.rows_per_strip = 999}}), 64));
  EXPECT_FALSE(is_big(TiffAssortment()[5], 64));  // ImageJ's stack, which has one directory
}

TEST(TiffTags, APageThatCompressionWouldPushPastFourGigabytesIsLeftUncompressed) {
  const std::vector<Image> images = {MakeImage(9, 9, {1, 65535}),
                                     MakeImage(99, 99, {1, 255}, Content::kDrawn)};
  const core::TiffPages pages{2, [&](size_t i) { return images[i].info; },
                              [&](size_t i) { return images[i]; }};
  core::tiff::OutputPlan plan = core::tiff::PlanOutput(pages, {});
  plan.slack = 0;
  Bytes file;
  core::Workers workers;
  WritePlan(pages, plan, workers, [&](ByteSpan part) { core::Append(file, part); });
  EXPECT_TRUE(SameSamples(file, core::WriteImageFile(images, SourceFormat::kTiff)));
  reference::TiffFile read = reference::ReadTiff(file);
  EXPECT_EQ(read.pages[0].tags[259], "3: 1");
  EXPECT_EQ(read.pages[0].tags[317], "3: 1");
  EXPECT_EQ(read.pages[1].tags[259], "3: 8");
}

}  // namespace
}  // namespace splaypix::fixtures
