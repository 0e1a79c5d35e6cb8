#include <gtest/gtest.h>
#include <zlib.h>

#include <random>
#include <utility>

#include "formats/container/deflate.h"
#include "formats/exact/deflate/stream_model.h"
#include "formats/other_formats/common/text.h"
#include "tests/exact/reference/reference.h"
#include "tests/exact/sources.h"

namespace splaypix::fixtures {
namespace {

using namespace core::deflate;

// The corrections of a zlib stream, which must give it back.
Bytes Corrections(ByteSpan stream, ByteSpan plain, Care care = Care::kThorough) {
  const ByteSpan raw = stream.subspan(2, stream.size() - 6);
  const Hints hints{stream[0] / 16U + 8, stream[1] / 64U};
  const Description description = DescribeStream(raw, plain, hints, care);
  Bytes back;
  RebuildStream(description.corrections, plain, UINT32_MAX, back);
  EXPECT_TRUE(back == core::CopyOf(raw));
  EXPECT_EQ(description.stream_size, raw.size());
  return description.corrections;
}

bool IsClassicZlib() {
  return std::string_view(zlibVersion()).find("ng") == std::string_view::npos;
}

TEST(Deflate, ZlibIsPredictedWithoutAMissAtEveryLevelAndStrategy) {
  if (!IsClassicZlib()) GTEST_SKIP() << "zlib-ng is installed in zlib's place";
  const Bytes plain = MixedText(140'000, 3);
  for (int level = 0; level <= 9; ++level) {
    for (const int strategy : {Z_DEFAULT_STRATEGY, level % 2 == 0 ? Z_FILTERED : Z_FIXED}) {
      EXPECT_LE(Corrections(Zlib(plain, {level, strategy}), plain, Care::kHopeful).size(), 16U)
          << level << " " << strategy;
    }
  }
  for (const int strategy : {Z_RLE, Z_HUFFMAN_ONLY}) {
    EXPECT_LE(Corrections(Zlib(plain, {6, strategy}), plain, Care::kHopeful).size(), 16U);
  }
}

TEST(Deflate, ZlibsMemoryLevelAndWindowAreFound) {
  if (!IsClassicZlib()) GTEST_SKIP() << "zlib-ng is installed in zlib's place";
  const Bytes plain = MixedText(140'000, 4);
  for (int memory = 1; memory <= 9; ++memory) {
    const Bytes stream = Zlib(plain, {6, Z_DEFAULT_STRATEGY, memory, 9 + memory % 7});
    EXPECT_LE(Corrections(stream, plain).size(), stream.size() / 200) << memory;
  }
}

TEST(Deflate, CodesThatZlibHasToShortenArePredicted) {
  Bytes plain;
  for (size_t byte = 0, count = 1, next = 2; byte < 19; ++byte) {
    plain.resize(plain.size() + count, byte);
    count = std::exchange(next, count + next);
  }
  const Bytes corrections = Corrections(Zlib(plain, {6, Z_HUFFMAN_ONLY, 9}), plain, Care::kHopeful);
  EXPECT_LE(corrections.size(), IsClassicZlib() ? 4U : 40U);
  EXPECT_FALSE(reference::DecodeDeflateStream(corrections, plain).empty());
}

TEST(Deflate, OtherDeflatersCostAFractionOfTheirStream) {
  const Bytes plain = MixedText(60'000, 5);
  for (const int level : {1, 2, 6, 9, 12}) {
    const Bytes stream = Libdeflate(plain, level);
    EXPECT_LT(Corrections(stream, plain).size(), stream.size() / 5) << level;
  }
}

TEST(Deflate, AnyValidStreamComesBackAlsoFromTheReferenceDecoder) {
  for (uint32_t seed = 1; seed <= 24; ++seed) {
    const Bytes plain = MixedText(seed < 8 ? seed - 1 : seed * 200, seed);
    const Bytes stream = WaywardZlib(plain, seed);
    ASSERT_EQ(core::Inflate(stream, core::DeflateWrapper::kZlib, plain.size() + 1), plain) << seed;
    EXPECT_EQ(reference::DecodeDeflateStream(Corrections(stream, plain), plain),
              Bytes(stream.begin() + 2, stream.end() - 4));
  }
}

TEST(Deflate, EverySettingPredictsAsTheSpecificationSays) {
  const Bytes plain = MixedText(9000, 6);
  // One final block with fixed codes, of predicted tokens.
  Bytes corrections = Corrections(Zlib(Bytes(1), {6, Z_FIXED}), Bytes(1), Care::kHopeful);
  for (uint32_t i = 0; i < 32; ++i) {
    const uint32_t settings = i | i % 9 << 5 | i * 3 % 8 << 9 | i / 3 % 4 << 12 | 1 << 14;
    corrections[0] = settings, corrections[1] = settings >> 8;
    Bytes stream;
    RebuildStream(corrections, plain, UINT32_MAX, stream);
    EXPECT_TRUE(stream == reference::DecodeDeflateStream(corrections, plain)) << i;
    EXPECT_TRUE(core::Inflate(stream, core::DeflateWrapper::kNone, plain.size()) == plain) << i;
  }
}

TEST(Deflate, ADamagedStreamIsRefusedOrComesBack) {
  std::minstd_rand random(1);
  const Bytes text = MixedText(1500, 7);
  int valid = 0;
  for (uint32_t round = 0; round < 300; ++round) {
    Bytes stream = WaywardZlib(text, 1 + round % 8);
    stream[2 + random() % (stream.size() - 6)] ^= 1 << random() % 8;
    const ByteSpan raw = ByteSpan(stream).subspan(2);
    const Bytes plain = core::Inflate(raw, core::DeflateWrapper::kNone, 9000).value_or(text);
    try {
      const Description description = DescribeStream(raw, plain, {}, Care::kThorough);
      Bytes back;
      RebuildStream(description.corrections, plain, UINT32_MAX, back);
      if (plain == text) continue;  // which may not be its text
      EXPECT_EQ(back, core::CopyOf(raw.first(description.stream_size))) << round;
      ++valid;
    } catch (const core::Error&) {
      // A refusal is right too.
    }
  }
  EXPECT_GT(valid, 20);
}

}  // namespace
}  // namespace splaypix::fixtures
