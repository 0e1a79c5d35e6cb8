#include <gtest/gtest.h>

#include <random>

#include "codec/entropy/word_coder.h"

namespace splaypix::core {
namespace {

const std::vector<uint32_t> kFalling = {512, 256, 128, 64, 32, 16, 8, 4, 2, 1};

std::vector<uint16_t> Draw(const std::vector<uint32_t>& weights, size_t count, uint32_t seed) {
  std::mt19937 random(seed);
  std::discrete_distribution<int> letter(weights.begin(), weights.end());
  std::vector<uint16_t> letters(count);
  for (uint16_t& each : letters) each = letter(random);
  return letters;
}

// Returns the bits spent.
uint64_t RoundTrip(const WordCoder& coder, const std::vector<uint16_t>& letters, int raw_bits) {
  TrackWriters out{BitWriter(), BitWriter()};
  Bytes scratch;
  coder.Encode(letters, raw_bits, out, scratch);
  const uint64_t bits = out[0].bit_count() + out[1].bit_count();
  const Bytes first = out[0].Finish(), second = out[1].Finish();
  TrackReaders in{BitReader(first), BitReader(second)};
  std::vector<uint16_t> back(letters.size() + WordCoder::kMaxWordLength);
  coder.Decode(in, raw_bits, std::span(back).first(letters.size()));
  back.resize(letters.size());
  EXPECT_EQ(back, letters);
  EXPECT_EQ(in[0].bit_count() + in[1].bit_count(), bits);
  return bits;
}

// The bits that the same words take through a tree that never splays.
uint64_t FrozenBits(const std::vector<uint32_t>& prior, const std::vector<uint16_t>& letters) {
  const VerhoeffDictionary words(
      prior, {WordCode::kMaxWords, WordCoder::kMaxWordLength, static_cast<int>(prior.size()) - 1});
  const WordCode tree(words.weights());
  uint64_t bits = 0;
  int32_t node = 0;
  for (const uint16_t letter : letters) {
    node = words.Step(node, letter);
    if (node < 0) bits += tree.Depth(~std::exchange(node, 0));
  }
  return bits;
}

TEST(WordCoder, SplayingBeatsTheFrozenTreeOnAStreamUnlikeThePrior) {
  const std::vector<uint16_t> letters = Draw({1, 1, 2, 4, 30, 60, 8, 1, 1}, 50000, 1);
  EXPECT_LT(RoundTrip(WordCoder(kFalling), letters, 0), FrozenBits(kFalling, letters) * 0.6);
}

TEST(WordCoder, SplayingCostsNothingOnAStreamLikeThePrior) {
  const std::vector<uint16_t> letters = Draw({kFalling.begin(), kFalling.end() - 1}, 50000, 2);
  EXPECT_LT(RoundTrip(WordCoder(kFalling), letters, 0), FrozenBits(kFalling, letters) * 1.003);
}

TEST(WordCoder, SmoothStreamsTakeFarLessThanABitALetter) {
  const std::vector<uint32_t> prior = {1000, 10, 10, 1};
  EXPECT_LT(RoundTrip(WordCoder(prior), Draw(prior, 50000, 3), 0), 50000 / 4);
}

TEST(WordCoder, EscapesRawBitsAndEveryLengthRoundTrip) {
  const WordCoder coder(kFalling);
  std::mt19937 random(4);
  for (size_t count = 0; count < 200; ++count) {
    std::vector<uint16_t> letters(count);
    for (uint16_t& letter : letters) letter = random() % 65536 >> random() % 24;
    RoundTrip(coder, letters, static_cast<int>(count % 16));
  }
}

TEST(WordCoder, FewRawBitsRoundTripAtEveryLength) {
  const WordCoder coder(kFalling);
  std::mt19937 random(6);
  for (int raw_bits = 1; raw_bits <= 5; ++raw_bits) {
    for (size_t count = 1; count < 120; ++count) {
      std::vector<uint16_t> letters(count);
      for (uint16_t& letter : letters) letter = random() % (8 << raw_bits);
      RoundTrip(coder, letters, raw_bits);
    }
  }
}

TEST(WordCoder, CodesLongerThanAnyTableRoundTrip) {
  std::vector<uint32_t> steep(40, 1);
  for (int letter = 0; letter < 30; ++letter) steep[letter] = 1U << (30 - letter);
  RoundTrip(WordCoder(steep), Draw(std::vector<uint32_t>(45, 1), 20000, 5), 0);
}

}  // namespace
}  // namespace splaypix::core
