// The bytes that docs/spec/container.md specifies, what later versions may add, and the limits.
#include "formats/container/checksum.h"
#include "formats/container/deflate.h"
#include "tests/container/fixtures.h"

namespace splaypix::core {
namespace {

Bytes Join(std::initializer_list<ByteSpan> parts) {
  Bytes joined;
  for (const ByteSpan part : parts) Append(joined, part);
  return joined;
}

Bytes BlockRecord(const Image& image) {
  Workers workers;
  Bytes record = EncodeBlock(image.view(), {}, Level::kDefault, workers);
  AppendChecksum(record, PixelChecksum(image.view()));
  return record;
}

// One RGB pixel under the given header.
Bytes SmallFile(const Bytes& header) {
  return FrameFirstSection(SectionKind::kSmallImage, Join({header, BlockRecord(Noise(1, 1))}));
}

Bytes WithExtraSection(uint8_t kind) {
  return Join({FrameFirstSection(SectionKind::kHeader, Bytes{1, 1, 0x02, 0x20}),
               FrameSection({static_cast<SectionKind>(kind)}, Bytes{1, 2, 3}),
               FrameSection({SectionKind::kBlock}, BlockRecord(Noise(1, 1)))});
}

TEST(Layout, ASmallImageHas23BytesAroundItsBlock) {
  Image image = Noise(3, 2);
  image.info.source = SourceFormat::kPng;
  const Bytes record = BlockRecord(image);
  Bytes section =
      Join({Bytes{1, static_cast<uint8_t>(4 + record.size()), 3, 2, 0x02, 0x21}, record});
  AppendChecksum(section, Checksum(section, 1));
  const Bytes file = Write({image});
  EXPECT_EQ(file, Join({Bytes{0x89, 'S', 'P', 'Z', 13, 10, 26, 10, 1}, section}));
  EXPECT_EQ(file.size() - (record.size() - kChecksumBytes), 23U);
}

TEST(Layout, ThePixelChecksumIsXxh3OfLittleEndianSamplesWithoutPadding) {
  EXPECT_EQ(Checksum({}, 0), 0x38D394C2U);  // XXH3 of nothing is 2D06800538D394C2.
  const uint16_t rows[] = {0x0102, 0xEEEE, 0x0304};
  const ConstPixelView view{reinterpret_cast<const uint8_t*>(rows), 4, 1, 2, {1, 65535}};
  EXPECT_EQ(PixelChecksum(view), Checksum(Bytes{2, 1, 4, 3}, 0));
}

TEST(Layout, AnUnknownOptionalSectionIsSkippedButStillChecked) {
  Bytes file = WithExtraSection(0x80);
  EXPECT_EQ(Read(file).samples, Noise(1, 1).samples);
  file[FindIntactSections(file)[1].payload.data() - file.data()] ^= 1;
  EXPECT_TRUE(Fails(Fault::kDamaged, "damaged", [&] { Verify(file); }));
}

TEST(Layout, WhatOnlyANewerVersionKnowsIsRefusedAsSuch) {
  EXPECT_NO_THROW(Verify(SmallFile({1, 1, 0x02, 0xA0, 0})));
  Bytes next_version = SmallFile({1, 1, 0x02, 0x20});
  next_version[8] = 2;
  next_version.resize(next_version.size() - kChecksumBytes);
  AppendChecksum(next_version, Checksum(ByteSpan(next_version).subspan(9), 2));
  for (const Bytes& file :
       {next_version, WithExtraSection(0x7F), SmallFile({1, 1, 0x06, 0x20}),
        SmallFile({1, 1, 0x02, 0xA0, 16}), SmallFile({1, 1, 0x02, 0xA0, 4, 9})}) {
    for (const bool salvage : {false, true}) {
      EXPECT_TRUE(Fails(Fault::kUnsupported, "written by a newer version",
                        [&] { Verify(file, {.salvage = salvage}); }));
    }
  }
}

TEST(Layout, SoIsEachNextValueInsideABlock) {
  const auto expect_newer = [](const Bytes& header, const Bytes& start, const std::string& what) {
    const Bytes file =
        FrameFirstSection(SectionKind::kSmallImage, Join({header, start, Bytes(16)}));
    EXPECT_TRUE(Fails(Fault::kUnsupported, "newer version", [&] { Verify(file); })) << what;
  };
  const Bytes main_path = {1, 1, 0x02, 0x20}, classic = {1, 1, 0x02, 0xA0, 4, 1};
  expect_newer(main_path, {5}, "method");
  expect_newer(main_path, {1, 7 << 5}, "drawn model");
  expect_newer(main_path, {2, 16}, "sample map");
  expect_newer(main_path, {2, 0, 5}, "photo model");
  expect_newer(main_path, {2, 0, 0, 0x20}, "entropy stage");
  expect_newer(main_path, {2, 0, 0, 0x02}, "colour transform");
  expect_newer(classic, {4}, "curve");
  expect_newer(classic, {0, 10}, "classic coder");
  expect_newer(classic, {0, 5, 0, 3}, "code of positions");
}

TEST(Limits, ReaderAndWriterHoldTheSameOnesOverAllImages) {
  Image image = Noise(10, 10);
  image.info.chunks = {{"tEXt", Bytes(1000)}};
  const std::vector<Image> images = {image, image};
  const Bytes file = Write(images);
  constexpr uint64_t kMetadata = 2 * (1 + 2 + 1000 + 64);
  EXPECT_NO_THROW(Verify(file, {.limits = {200, kMetadata, 2}}));
  for (const Limits& limits :
       {Limits{199, kMetadata, 2}, Limits{200, kMetadata - 1, 2}, Limits{200, kMetadata, 1}}) {
    WriteOptions options;
    options.limits = limits;
    EXPECT_TRUE(Fails(Fault::kLimit, "limit", [&] { Write(images, options); }));
    EXPECT_TRUE(Fails(Fault::kLimit, "limit", [&] { SpzReader{file, {.limits = limits}}; }));
  }
}

TEST(Limits, AHugeHeaderWithoutItsBlocksIsRefusedOnOpening) {
  Bytes header;
  AppendVarint(header, 0x7FFFFFFF);
  AppendVarint(header, 0x7FFFFFFF);
  Append(header, Bytes{0x02, 0x20});
  const Bytes file = FrameFirstSection(SectionKind::kHeader, header);
  EXPECT_TRUE(Fails(Fault::kLimit, "pixels", [&] { SpzReader{file}; }));
  for (const bool salvage : {false, true}) {
    const ReadOptions unlimited{.limits = {.max_pixels = UINT64_MAX}, .salvage = salvage};
    EXPECT_TRUE(Fails(Fault::kDamaged, "block 0", [&] { SpzReader{file, unlimited}; }));
    EXPECT_TRUE(Fails(Fault::kDamaged, "one block", [&] {
      SpzReader{SmallFile(header), unlimited};
    }));
  }
}

TEST(Limits, MetadataThatLiesAboutItsSizeIsRefused) {
  const Bytes stream = Deflate(Bytes(5000), DeflateWrapper::kNone);
  for (const uint64_t claimed : {4999, 5001, 1 << 29}) {
    Bytes header = {1, 1, 0x82, 0x20};
    AppendVarint(header, claimed * 2 + 1);
    AppendVarint(header, stream.size());
    Append(header, stream);
    EXPECT_TRUE(Fails(Fault::kDamaged, "inflate", [&] { Verify(SmallFile(header)); }));
  }
}

}  // namespace
}  // namespace splaypix::core
