// The papers' own figures, examples and theorems.
#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "codec/classic/coders.h"
#include "codec/entropy/huffman_code.h"
#include "codec/entropy/vitter_tree.h"
#include "formats/other_formats/common/text.h"
#include "tools/papers/sources.h"

namespace splaypix::core {
namespace {

double Bits(ByteSpan letters, const CoderOptions& options) {
  return static_cast<double>(EncodeLetters(letters, options).bits);
}

double SelfEntropy(ByteSpan letters) {
  double bits = 0;
  for (const double count : CountBytes(letters)) {
    if (count > 0) bits += count * std::log2(static_cast<double>(letters.size()) / count);
  }
  return bits / static_cast<double>(letters.size());
}

// Letters from a random alphabet, with a random skew and random runs.
Bytes RandomSource(uint32_t seed) {
  std::mt19937 random(seed);
  const uint32_t alphabet = 1 + random() % 256, skew = random() % 4, longest_run = 1 + seed % 3;
  Bytes letters;
  for (const size_t size = 1 + random() % 3000; letters.size() < size;) {
    uint32_t letter = random() % alphabet;
    for (uint32_t i = 0; i < skew; ++i) letter = random() % (letter + 1);
    letters.insert(letters.end(), 1 + random() % longest_run, letter);
  }
  return letters;
}

// Bentley et al. leave the spelling of new letters out of their bounds.
double PositionBitsPerLetter(const Bytes& letters, const CoderOptions& options) {
  const auto distinct = static_cast<double>(std::set(letters.begin(), letters.end()).size());
  return (Bits(letters, options) - 8 * distinct) / static_cast<double>(letters.size());
}

TEST(Jones, SyntheticFilesTakeTheBitsOfHisTable) {
  EXPECT_NEAR(Bits(papers::JonesFile11(), {}) / 122296, 1, 0.002);
  EXPECT_NEAR(Bits(papers::JonesFile12(), {}) / 144544, 1, 0.002);
  EXPECT_NEAR(Bits(papers::JonesFile13(), {}) / 32424, 1, 0.002);
  EXPECT_NEAR(Bits(papers::JonesFile11(), {.coder = Coder::kVitter}) / 132552, 1, 0.015);
}

TEST(Jones, BothArithmeticCodersGiveAlmostTheSameLength) {
  for (const Bytes& file : {papers::JonesFile13(), papers::HalvingBytes(40000)}) {
    EXPECT_NEAR(Bits(file, {.coder = Coder::kSplayArith}) / Bits(file, {.coder = Coder::kArith}), 1,
                0.002);
  }
}

TEST(Douglass, RandomImagesTakeTheBitsOfTheirTable) {
  const size_t size = papers::kDouglassBytes;
  EXPECT_NEAR(Bits(papers::UniformBytes(size), {}) / size, 9.66, 0.01);
  EXPECT_NEAR(Bits(papers::HalvingBytes(size), {}) / size, 2.30, 0.015);
  EXPECT_NEAR(Bits(papers::HalvingBytes(size), {.coder = Coder::kHuffman}) / size, 1.99, 0.015);
}

TEST(Vitter, TreeIsAlwaysAHuffmanTreeOfTheLettersSoFar) {
  for (uint32_t seed = 0; seed < 20; ++seed) {
    VitterTree tree;
    std::vector<uint32_t> counts(VitterTree::kLetters);
    int step = 0;
    for (const uint8_t letter : RandomSource(seed)) {
      tree.Update(letter);
      ++counts[letter];
      if (++step > 50 && step % 37 != 0) continue;
      std::vector<uint32_t> weights{0};  // for the unseen letters
      uint64_t cost = 0, least_cost = 0;
      for (int seen = 0; seen < VitterTree::kLetters; ++seen) {
        if (counts[seen] == 0) continue;
        BitWriter code;
        tree.Write(seen, code);
        cost += code.bit_count() * counts[seen];
        weights.push_back(counts[seen]);
      }
      PrefixTree<VitterTree::kLetters> huffman;
      huffman.StartHuffman(weights);
      for (int leaf = 0; leaf < huffman.letters(); ++leaf) {
        least_cost += uint64_t{weights[leaf]} * huffman.Depth(huffman.Leaf(leaf));
      }
      ASSERT_EQ(cost, least_cost) << "seed " << seed << ", step " << step;
    }
  }
}

TEST(OlexiucAndVartic, OnlyTheOuterLettersReachOneBit) {
  for (int letter = 0; letter < 256; ++letter) {
    const CoderOptions options{.coder = Coder::kSplayOrdered};
    EXPECT_EQ(Bits(Bytes(1, letter), options), 8);
    EXPECT_EQ(Bits(Bytes(21, letter), options) - Bits(Bytes(20, letter), options),
              letter == 0 || letter == 255 ? 1 : 2);
  }
}

TEST(Bentley, TheTelegramComesOutAsPrinted) {
  const Bytes coded =
      EncodeLetters(BytesOf("THE CAR ON THE LEFT HIT THE CAR I LEFT"), {.coder = Coder::kMtfWords})
          .bytes;
  BitReader in(coded);
  // Words and the spaces between them alternate, each with their own list. Only the first show.
  std::array<std::string, 2> transcripts;
  std::array<VitterTree, 2> spellings;
  std::array<uint64_t, 2> sizes{};
  for (int token = 0; token < 19; ++token) {
    const int kind = token % 2;
    const uint64_t position = in.Gamma();
    transcripts[kind] += std::to_string(position) + " ";
    if (position <= sizes[kind]) continue;
    ++sizes[kind];
    for (int letter = 0; letter != 256;) {
      letter = spellings[kind].Read(in);
      spellings[kind].Update(letter);
      transcripts[kind] += letter == 256 ? ' ' : static_cast<char>(letter);
    }
  }
  EXPECT_EQ(transcripts[0], "1 THE 2 CAR 3 ON 3 4 LEFT 5 HIT 3 5 6 I 5 ");
  EXPECT_NO_THROW(in.CheckFinished());
}

// The entropy is at most the bits of a Huffman code, so these imply inequalities 1 and 2.
TEST(Bentley, MoveToFrontAndIntervalsStayWithinTheEntropyBounds) {
  for (uint32_t seed = 0; seed < 200; ++seed) {
    const Bytes letters = RandomSource(seed);
    const double entropy = SelfEntropy(letters);
    for (const Coder coder : {Coder::kMtf, Coder::kInterval}) {
      EXPECT_LE(PositionBitsPerLetter(letters, {.coder = coder}), 2 * entropy + 1);
      EXPECT_LE(PositionBitsPerLetter(letters, {.coder = coder, .positions = PositionCode::kDelta}),
                1 + entropy + 2 * std::log2(1 + entropy));
    }
    EXPECT_LE(Bits(letters, {.coder = Coder::kMtf}), Bits(letters, {.coder = Coder::kInterval}));
  }
}

TEST(Bentley, IntermittentMovesStayWithinTheoremThree) {
  for (uint32_t seed = 0; seed < 200; ++seed) {
    const Bytes letters = RandomSource(seed);
    const uint32_t every = 1 + seed % 5;
    const double stretch = 1 + every * 256.0 / static_cast<double>(letters.size());
    EXPECT_LE(PositionBitsPerLetter(letters, {.coder = Coder::kMtf, .list = {.move_every = every}}),
              1 + 2 * (SelfEntropy(letters) + std::log2(stretch)));
  }
}

TEST(Bentley, RunsCostMoveToFrontAConstantAndHuffmanALogarithm) {
  Bytes letters;
  for (int letter = 0; letter < 256; ++letter) letters.insert(letters.end(), 256, letter);
  EXPECT_LT(Bits(letters, {.coder = Coder::kMtf}) / 65536, 1.1);
  EXPECT_GE(Bits(letters, {.coder = Coder::kHuffman}) / 65536, 8);
}

TEST(VanLeeuwen, WordsComeCloseToTheEntropyWhereHuffmanCannot) {
  Bytes letters = papers::UniformBytes(30000);
  for (uint8_t& letter : letters) letter = letter < 32;
  EXPECT_LT(Bits(letters, {.coder = Coder::kVerhoeff}) / 30000, 1.06 * SelfEntropy(letters));
}

}  // namespace
}  // namespace splaypix::core
