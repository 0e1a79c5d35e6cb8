#include "codec/entropy/splay_counts.h"

#include <gtest/gtest.h>

#include <bit>
#include <random>
#include <type_traits>
#include <vector>

namespace splaypix::core {
namespace {

static_assert(std::is_trivially_copyable_v<SplayCounts<257>>);

TEST(RangeCoder, LettersBitsAndRawValuesComeBackInAnyMixture) {
  for (uint32_t seed = 0; seed < 300; ++seed) {
    // Codes the seed's sequence, and counts the values that differ from it.
    const auto run = [seed](auto& coder) {
      std::mt19937 random(seed);
      const uint32_t letters = 2 + random() % 256;
      SplayCounts<257> counts(static_cast<int>(letters));
      int wrong = 0;
      for (uint32_t i = 0; i < seed * seed / 8; ++i) {
        const int letter = static_cast<int>(random() % letters >> random() % 8);
        wrong += counts.Code(coder, letter) != letter;
        const bool bit = random() % 2 == 0;
        wrong += coder.CodeBit(bit, 1 + random() % 65535) != bit;
        const int width = static_cast<int>(random() % 25);
        const uint32_t raw = (seed % 2 == 0 ? random() : ~0U) & ((1U << width) - 1);
        wrong += coder.CodeRaw(raw, width) != raw;
      }
      return wrong;
    };
    RangeEncoder encoder;
    run(encoder);
    const uint64_t bits = encoder.bits();
    const Bytes bytes = encoder.Finish();
    EXPECT_LE(bytes.size(), bits / 8 + 1);
    RangeDecoder decoder(bytes);
    ASSERT_EQ(run(decoder), 0) << "seed " << seed;
    EXPECT_EQ(decoder.bits(), bits);
  }
}

TEST(RangeCoder, NothingTakesNoBytes) { EXPECT_TRUE(RangeEncoder().Finish().empty()); }

TEST(RangeCoder, ImpossibleBytesDecodeWithinTheAlphabet) {
  const Bytes bytes(100, 255);
  RangeDecoder decoder(bytes);
  SplayCounts<20> counts(5);
  for (int i = 0; i < 5000; ++i) {
    ASSERT_LT(counts.Decode(decoder), 5);
    ASSERT_LT(decoder.CodeRaw(0, 3), 8U);
  }
}

TEST(SplayCounts, ComesWithinTwoPercentOfTheEntropy) {
  std::mt19937 random(1);
  SplayCounts<32> counts;
  RangeEncoder encoder;
  // Letter k has the chance 2^-(k+1), which makes 2 bits a letter.
  for (int i = 0; i < 100000; ++i) {
    counts.Encode(encoder, std::countr_zero(static_cast<uint32_t>(random()) | 1U << 31));
  }
  EXPECT_NEAR(encoder.Finish().size(), 25000, 500);
}

TEST(SplayCounts, AFrequentLetterRisesToTheRoot) {
  SplayCounts<256> counts;
  EXPECT_EQ(counts.Depth(77), 8);
  RangeEncoder encoder;
  for (int i = 0; i < 100; ++i) counts.Encode(encoder, 77);
  EXPECT_EQ(counts.Depth(77), 1);
  EXPECT_EQ(counts.count(77), 1 + 100 * 32U);
}

TEST(SplayCounts, StartsFromPriorCounts) {
  const std::vector<uint16_t> prior{900, 1, 60, 39};
  const SplayCounts<8> counts(prior);
  EXPECT_EQ(counts.total(), 1000U);
  for (int letter = 0; letter < 4; ++letter) EXPECT_EQ(counts.count(letter), prior[letter]);
  EXPECT_EQ(counts.Depth(0), 1);
}

}  // namespace
}  // namespace splaypix::core
