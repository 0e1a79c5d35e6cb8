#include "codec/classic/coders.h"

#include <gtest/gtest.h>

#include "codec/entropy/bit_io.h"
#include "formats/byte_files/byte_file.h"
#include "formats/other_formats/common/text.h"
#include "tools/papers/sources.h"

namespace splaypix::core {
namespace {

std::vector<CoderOptions> EveryVariant() {
  std::vector<CoderOptions> all;
  for (const std::string& name : CoderNames()) {
    const Coder coder = ParseCoder(name);
    all.push_back({.coder = coder});
    if (IsAdaptive(coder)) all.push_back({.coder = coder, .states = 7});
  }
  for (const PositionCode code : {PositionCode::kDelta, PositionCode::kHuffman}) {
    all.push_back({.coder = Coder::kInterval, .positions = code});
    for (const ListRule& rule : {ListRule{}, ListRule{.cache = 1}, ListRule{.move_ahead = 1},
                                 ListRule{.cache = 20, .move_every = 3, .move_ahead = 4}}) {
      all.push_back({.coder = Coder::kMtf, .states = 2, .positions = code, .list = rule});
      all.push_back({.coder = Coder::kMtfWords, .positions = code, .list = rule});
    }
  }
  return all;
}

// Words from a vocabulary of some thousands, the low-numbered ones more often.
Bytes Prose(size_t words) {
  std::mt19937 random(5);
  std::string text;
  for (size_t word = 0; word < words; ++word) {
    const auto range = 1 + random() % 4000;
    text += std::to_string(random() % range) + (word % 9 == 0 ? ".\n" : " ");
  }
  return CopyOf(BytesOf(text));
}

TEST(Coders, EveryVariantRestoresEveryKindOfInput) {
  const std::vector<Bytes> inputs = {{},
                                     {0},
                                     {255},
                                     Bytes(20000, 0),
                                     Bytes(1000, 'a'),
                                     papers::UniformBytes(18000),
                                     papers::HalvingBytes(5000),
                                     Prose(3000)};
  for (const CoderOptions& options : EveryVariant()) {
    for (const Bytes& input : inputs) {
      ASSERT_EQ(ReadByteFile(WriteByteFile(input, options).bytes), input)
          << DescribeCoderOptions(options) << " on " << input.size() << " bytes";
    }
  }
}

TEST(Coders, ShortMessagesOfEveryLengthComeBack) {
  for (const std::string& name : CoderNames()) {
    const CoderOptions options{.coder = ParseCoder(name)};
    for (uint32_t size = 0; size < 300; ++size) {
      const Bytes input = papers::HalvingBytes(size, size);
      ASSERT_EQ(DecodeLetters(EncodeLetters(input, options).bytes, size, options), input) << name;
    }
  }
}

TEST(Coders, EveryFlippedByteAndEveryCutIsAnError) {
  for (const std::string& name : CoderNames()) {
    const Bytes file = WriteByteFile(Prose(20), {.coder = ParseCoder(name)}).bytes;
    for (size_t at = 0; at < file.size(); ++at) {
      Bytes flipped = file;
      flipped[at] ^= 1 << at % 8;
      EXPECT_THROW(ReadByteFile(flipped), Error) << name;
      EXPECT_THROW(ReadByteFile(ByteSpan(file).first(at)), Error) << name;
    }
  }
}

TEST(Coders, DamageBehindTheChecksumThrowsOrGivesTheRightCount) {
  std::mt19937 random(6);
  const Bytes input = Prose(60);
  for (const CoderOptions& options : EveryVariant()) {
    const Bytes coded = EncodeLetters(input, options).bytes;
    for (int round = 0; round < 40; ++round) {
      Bytes damaged = coded;
      damaged[random() % damaged.size()] ^= 1 + random() % 255;
      try {
        EXPECT_EQ(DecodeLetters(damaged, input.size(), options).size(), input.size());
      } catch (const Error& error) {
        EXPECT_EQ(error.fault(), Fault::kDamaged);
      }
    }
    EXPECT_THROW(DecodeLetters(coded, kMaxLetters, options), Error);
    EXPECT_THROW(DecodeLetters({}, kMaxLetters, options), Error);
  }
}

TEST(Coders, OnlyTheRightKeyOpensAScrambledFile) {
  for (const Coder coder : {Coder::kSplay, Coder::kSplayArith}) {
    for (const Bytes& input : {Bytes{}, Prose(50)}) {
      const Bytes file = WriteByteFile(input, {.coder = coder, .states = 3, .key = "aaaaaa"}).bytes;
      EXPECT_EQ(ReadByteFile(file, "aaaaaa"), input);
      for (const char* wrong : {"", "aaaaaaa", "secret"}) {
        EXPECT_THROW(ReadByteFile(file, wrong), Error);
      }
    }
    EXPECT_NE(EncodeLetters(Prose(50), {.coder = coder, .key = "one"}).bytes,
              EncodeLetters(Prose(50), {.coder = coder, .key = "two"}).bytes);
  }
}

TEST(Coders, StatesHelpEveryAdaptiveCoderWhereTheLastLetterTellsTheNext) {
  // Each letter has two possible successors.
  Bytes input = papers::UniformBytes(40000);
  for (size_t i = 1; i < input.size(); ++i) input[i] = input[i - 1] * 2 + input[i] % 2;
  for (const std::string& name : CoderNames()) {
    const Coder coder = ParseCoder(name);
    if (!IsAdaptive(coder)) continue;
    EXPECT_LT(EncodeLetters(input, {.coder = coder, .states = 256}).bits,
              EncodeLetters(input, {.coder = coder}).bits * 0.9)
        << name;
  }
}

TEST(Coders, OptionsThatDoNotApplyAreRefused) {
  for (const CoderOptions& options :
       std::vector<CoderOptions>{{.states = 0},
                                 {.states = 257},
                                 {.coder = Coder::kHuffman, .states = 2},
                                 {.positions = PositionCode::kDelta},
                                 {.coder = Coder::kInterval, .list = {.cache = 4}},
                                 {.coder = Coder::kMtf, .list = {.move_every = 0}},
                                 {.coder = Coder::kVitter, .key = "key"}}) {
    EXPECT_THROW(EncodeLetters({}, options), Error) << DescribeCoderOptions(options);
  }
  EXPECT_THROW(ParseCoder("zip"), Error);
}

TEST(Coders, ListRulesGiveTheExpectedPositions) {
  const auto positions = [](const ListRule& rule) {
    const Bytes coded =
        EncodeLetters(BytesOf("abcdaadb"), {.coder = Coder::kMtf, .list = rule}).bytes;
    BitReader in(coded);
    std::string digits;
    for (uint64_t size = 0; digits.size() < 8;) {
      const uint64_t position = in.Gamma();
      digits += std::to_string(position);
      if (position <= size) continue;
      in.Get(8);
      if (rule.cache == 0 || size < rule.cache) ++size;
    }
    return digits;
  };
  EXPECT_EQ(positions({}), "12344124");
  EXPECT_EQ(positions({.cache = 2}), "12333123");
  EXPECT_EQ(positions({.move_ahead = 1}), "12344341");
  EXPECT_EQ(positions({.move_every = 2}), "12341143");
}

}  // namespace
}  // namespace splaypix::core
