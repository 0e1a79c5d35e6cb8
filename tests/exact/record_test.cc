#include <random>

#include "formats/container/checksum.h"
#include "formats/container/metadata_record.h"
#include "formats/container/reader.h"
#include "formats/container/writer.h"
#include "formats/exact/exact_record.h"
#include "formats/exact/pieces/piece.h"
#include "tests/exact/reference/reference.h"
#include "tests/exact/sources.h"
#include "tests/files/expect.h"
#include "tests/files/tiff_fixtures.h"
#include "tests/golden/golden_list.h"

namespace splaypix::fixtures {
namespace {

using core::Piece;
using core::PieceKind;

Bytes ByReference(ByteSpan record, std::vector<Image> images) {
  if (const auto animation = images[0].animation) {
    core::Workers workers;
    const core::FrameStream next = animation->open(workers);
    for (size_t i = animation->first_own_frame(); i < animation->frames.size(); ++i)
      images.push_back(next());
  }
  std::vector<reference::ExactImage> converted;
  for (const Image& image : images) {
    const core::ImageInfo& info = image.info;
    reference::Picture picture{static_cast<int>(info.width), static_cast<int>(info.height),
                               info.format.channels, static_cast<int>(info.format.maxval)};
    for (size_t i = 0; i < picture.samples.size(); ++i) {
      picture.samples[i] = image.view().Sample(i / picture.channels, 0, i % picture.channels);
    }
    converted.push_back({picture, info.indexed, info.source_variant, {}});
    if (info.bands) {
      converted.back().bands = static_cast<int>(info.bands->bands);
      converted.back().is_float = info.bands->type == core::SampleType::kFloat;
    }
    for (const Chunk& chunk : info.chunks)
      converted.back().chunks.emplace_back(chunk.type, chunk.data);
  }
  return reference::DecodeExactRecord(record, converted);
}

Piece PieceOf(ByteSpan record) {
  core::ByteReader in(record.subspan(8));
  core::Budget budget({});
  Bytes inflated;
  const ByteSpan piece = core::UnpackList(in, budget, inflated);
  return {piece.begin(), piece.end()};
}

// A record that must come back from both decoders, and not by holding the whole file.
size_t RecordSize(const Bytes& file) {
  const Exact exact = ReadExactly(file);
  EXPECT_TRUE(core::RebuildSource(exact.record, exact.images) == file);
  EXPECT_TRUE(ByReference(exact.record, exact.images) == file);
  EXPECT_EQ(PieceKind{PieceOf(exact.record)[0]}, PieceKind::kSequence);
  return exact.record.size();
}

TEST(Exact, EverySourceComesBack) {
  for (const auto& [name, file] : ExactSources()) {
    SCOPED_TRACE(name);
    const size_t size = RecordSize(file);
    if (name.starts_with("plain")) {
      EXPECT_LT(size, 220U);
    }
  }
}

TEST(Exact, EveryPngTypeOfLibpngTakesAFewBytes) {
  for (const auto& [width, height] : {std::pair{1, 1}, {3, 5}, {33, 17}}) {
    for (Image& image : EveryPngType(width, height, Content::kPhoto)) {
      image.info.source_variant = width != 33;
      EXPECT_LT(RecordSize(Png(image)), 56U) << width << " " << image.info.format.maxval;
    }
  }
}

TEST(Exact, FramesAreNeverStoredTwice) {
  for (const auto& [name, file] : ExactSources()) {
    if (name == "gif-dithered" || name == "animated-png") {
      EXPECT_LT(RecordSize(file), 280U) << name;
    }
  }
}

TEST(Exact, PixelsAreNeverStoredTwice) {
  const Bytes noise = MakeImage(4 * 64 * 64, 1, {1, 255}).samples;
  const auto some = [&](size_t size) { return Bytes(noise.begin(), noise.begin() + size); };
  Bytes packets, runs, nibbles;
  for (size_t y = 0; y < 64; ++y) {
    packets = Join({packets, {128 + 43, 9, 9, 9, 19}, {&noise[60 * y], &noise[60 * y + 60]}});
    const Bytes literal(&noise[20 * y], &noise[20 * y + 20]);
    runs = Join({runs, {44, 7, 0, 20}, literal, {0, 0}});
    nibbles = Join({nibbles, {24, 0x12, 0, 40}, literal, {0, 0}});
  }
  const Bytes rgb565 = Join({Little(0xF800), Little(0x7E0), Little(0x1F)});
  int number = 0;
  for (const Bytes& file :
       {Bmp({.width = 64, .height = 64, .pixels = some(64 * 192)}),
        Bmp({64, -64, 16, 3, 40, rgb565, some(64 * 128)}),
        Bmp({64, 64, 4, 0, 40, Bytes(64), some(64 * 32)}),
        Bmp({64, 64, 8, 1, 40, Bytes(1024), runs}), Bmp({64, 64, 4, 2, 40, Bytes(64), nibbles}),
        Tga({2, 64, 64, 32, 24, 0, {}, noise}), Tga({2, 64, 64, 16, 1, 0, {}, some(64 * 128)}),
        Tga({10, 64, 64, 24, 0, 0, {}, packets}), Join({Text("P4 64 64\n"), some(512)}),
        Join({Text("P6 64 32 65535\n"), some(64 * 192)})}) {
    EXPECT_LT(RecordSize(file), 130U) << number++;
  }
  for (const uint32_t bits : {1, 12, 16, 24, 32}) {
    const TiffPage page{61, 50, bits, 3, bits < 24 ? 1U : 3U, 2, bits == 16, bits == 12 ? 32U : 0U,
                        20};
    EXPECT_LT(RecordSize(Tiff({page}, {bits == 32})), 300U) << bits;
  }
}

TEST(Exact, AFileThatIsCutOrChangedAnywhereIsRefusedOrComesBack) {
  int read = 0;
  for (const auto& [name, whole] : ExactSources()) {
    for (size_t at = 0; at < whole.size() && whole.size() < 200; ++at) {
      Bytes changed = whole;
      changed[at] ^= 1 << at % 8;
      for (const Bytes& file : {changed, Bytes(whole.begin(), whole.begin() + at)}) {
        if (Refusal(file, {.max_pixels = 999}) != "(no failure)") continue;
        const Exact exact = ReadExactly(file);
        ASSERT_EQ(core::RebuildSource(exact.record, exact.images), file) << name << " " << at;
        EXPECT_EQ(PieceKind{PieceOf(exact.record)[0]}, PieceKind::kSequence) << name << " " << at;
        ++read;
      }
    }
  }
  EXPECT_GT(read, 500);
}

TEST(Exact, AStreamThatOnlyStartsLikeZlibsComesBack) {
  const Bytes file = Png(MakeImage(300, 200, {1, 255}, Content::kPhoto));
  Bytes rows = MixedText(301 * 200, 1);
  for (size_t y = 0; y < 200; ++y) rows[301 * y] = 0;
  std::fill(rows.begin() + 49'000, rows.begin() + 51'000, 0);
  const Bytes stream = Zlib(rows, {.flush_every = 50'000});
  EXPECT_LT(RecordSize(JoinPng({SplitPng(file)[0], {"IDAT", stream}, {"IEND", {}}})), 150U);
}

TEST(Exact, RowsOfAnAreaAndNumberedChunksAreAsSpecified) {
  Image image = MakeImage(3, 2, {2, 4095});
  for (int x = 0; x < 3; ++x) image.view().SetSample(x, 1, 1, 0x123 * (x + 1));
  core::RowLayout layout{.bits = 12, .alignment = 4, .area = core::Rect{1, 1, 2, 1}};
  layout.fields[1].maxval = 4095;
  const Piece piece =
      core::PngChunksPiece("fdAT", std::vector<size_t>{1, 3}, 7, core::RawRowsPiece(0, 2, layout));
  const Bytes source = Join({PngChunk("fdAT", Bytes{0, 0, 0, 7, 0x24}),
                             PngChunk("fdAT", Bytes{0, 0, 0, 8, 0x63, 0x69, 0})});
  const uint64_t hash = core::Hash64(source);
  const Bytes record = Join({Little(hash), Little(hash >> 32), core::PackList(piece)});
  EXPECT_EQ(core::RebuildSource(record, {&image, 1}), source);
  EXPECT_EQ(ByReference(record, {image}), source);
}

TEST(Exact, OneChangedSampleFailsTheHash) {
  Exact exact = ReadExactly(Text("P5 2 1 255\nab"));
  exact.images[0].samples[1] ^= 1;
  EXPECT_TRUE(Mentions(FailureOf([&] { core::RebuildSource(exact.record, exact.images); }),
                       "the exact record is damaged"));
}

TEST(Exact, WhatIsUnknownOrTooLargeIsRefusedAsSuch) {
  const Image image = MakeImage(9, 9, {1, 255});
  const auto refusal = [&](const Piece& piece) {
    return FailureOf([&] { core::RebuildPiece(piece, {&image, 1}, 1 << 20); });
  };
  EXPECT_TRUE(Mentions(refusal({99}), "newer version"));
  EXPECT_TRUE(Mentions(refusal(core::RawRowsPiece(0, 1, {.alignment = 1 << 30})), "limit"));
  EXPECT_TRUE(Mentions(refusal(Bytes(99, 1)), "nested"));
}

TEST(Exact, ADamagedPieceIsRefusedOrGivesSomeBytes) {
  std::minstd_rand random(1);
  int refused = 0;
  for (const auto& [name, file] : ExactSources()) {
    const Exact exact = ReadExactly(file);
    const Piece whole = PieceOf(exact.record);
    for (int round = 0; round < (name == "overdrawn" ? 2 : 60); ++round) {
      Piece piece = whole;
      piece[random() % piece.size()] ^= 1 << random() % 8;
      refused +=
          FailureOf([&] { core::RebuildPiece(piece, exact.images, 1 << 20); }) != "(no failure)";
    }
  }
  EXPECT_GT(refused, 500);
}

TEST(Exact, PixelsDecodeWithoutTheRecord) {
  core::Workers workers;
  for (const uint32_t width : {9, 2100}) {
    const Image image = MakeImage(width, 9, {1, 255});
    const Bytes record = Text("never looked at");
    core::WriteOptions options;
    options.exact_record = record;
    Bytes file = core::EncodeSpz(image, options, workers);
    file[core::SpzReader(file).ExactRecord().data() - file.data()] ^= 1;
    const core::SpzReader reader(file);
    EXPECT_TRUE(SameImage(reader.DecodeImage(0, workers), image));
    EXPECT_TRUE(Mentions(FailureOf([&] { reader.Verify(workers); }), "exact record is damaged"));
  }
}

TEST(ExactGolden, EveryFileGivesItsSourceToBothDecoders) {
  core::Workers workers;
  ASSERT_GT(golden::Entries().size(), 40U);
  for (const golden::Entry& entry : golden::Entries()) {
    SCOPED_TRACE(entry.name);
    const Bytes file = entry.Load();
    ASSERT_EQ(golden::Hash().Add(file).value, entry.file);
    const core::SpzReader reader(file);
    std::vector<Image> images(reader.image_count());
    for (size_t i = 0; i < images.size(); ++i) images[i] = reader.DecodeImage(i, workers);
    EXPECT_EQ(golden::Hash().Add(core::RebuildSource(reader.ExactRecord(), images)).value,
              entry.content);
    EXPECT_EQ(golden::Hash().Add(ByReference(reader.ExactRecord(), images)).value, entry.content);
  }
}

}  // namespace
}  // namespace splaypix::fixtures
