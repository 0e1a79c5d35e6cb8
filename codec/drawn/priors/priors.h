// The trained numbers that every block starts from: tables of bytes, one after another.
//
// Specification: docs/spec/drawn-coder.md, "Priors".
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "codec/base/bytes.h"
#include "codec/drawn/priors/contexts.h"

namespace splaypix::core {

// The contents of priors.bin, which tools/train_drawn makes.
ByteSpan DrawnPriors();

namespace drawn {

enum class Table : uint8_t {
  kOp,  // PatchCoder
  kVectorRank,
  kVectorPart,
  kPick,  // CountingCoder
  kRecentRank,
  kNearRank,
  kShade,  // ResidualCoder
  kResidual,
  kPredictor,  // Predictor
  kTwin,       // MixingCoder
  kOfferChances,
  kOfferWeights,
  kBitChances,  // SampleMixer
  kBitWeights,
  kInkChances,  // TwoColourCoder
  kInkWeights,
  kWideInkWeights,
};

enum class Entry : uint8_t {
  kCount,   // a letter's count: see PriorCount()
  kWeight,  // a signed byte, in 64ths
  kChance,  // a signed byte: the log-odds of a yes, over kOddsPerPriorStep
};

struct TableShape {
  Table table;
  Entry entry = Entry::kCount;
  int rows;
  int columns = 1;
  uint8_t untrained = 0;  // the byte that training starts from
};

inline constexpr int kOddsPerPriorStep = 20;

// The letters that ContextTrees::CodeNumber() needs for numbers of so many bits.
constexpr int NumberLetters(int bits) { return 2 * bits + 2; }

// A mixer has a weight for each given and listed input, and one for each age of a hashed one.
inline constexpr int kHashedAges = 5;
constexpr int MixerColumns(int given, int listed, int hashed) {
  return given + listed + kHashedAges * hashed;
}

// In the order of Table. A row is a context.
inline constexpr std::array kTables{
    TableShape{.table = Table::kOp,
               .rows = OpContext::kCount + OpAfterVectorContext::kCount,
               .columns = 8},
    TableShape{.table = Table::kVectorRank,
               .rows = VectorRankContext::kCount,
               .columns = NumberLetters(8)},
    TableShape{.table = Table::kVectorPart,
               .rows = VectorPartContext::kCount,
               .columns = NumberLetters(12)},
    TableShape{.table = Table::kPick, .rows = PickContext::kCount, .columns = 7},
    TableShape{.table = Table::kRecentRank,
               .rows = RecentRankContext::kCount,
               .columns = NumberLetters(10)},
    TableShape{
        .table = Table::kNearRank, .rows = NearRankContext::kCount, .columns = NumberLetters(8)},
    TableShape{.table = Table::kShade, .rows = ShadeContext::kCount, .columns = 2},
    TableShape{
        .table = Table::kResidual, .rows = ResidualContext::kCount, .columns = NumberLetters(16)},
    TableShape{.table = Table::kPredictor,
               .entry = Entry::kWeight,
               .rows = PredictorContext::kCount,
               .columns = 8},
    TableShape{.table = Table::kTwin, .rows = 1, .columns = NumberLetters(8)},
    TableShape{
        .table = Table::kOfferChances, .entry = Entry::kChance, .rows = OfferContexts::kCount},
    TableShape{.table = Table::kOfferWeights,
               .entry = Entry::kWeight,
               .rows = OfferWeightSets::kCount,
               .columns = MixerColumns(0, 6, 8),
               .untrained = 10},
    TableShape{.table = Table::kBitChances, .entry = Entry::kChance, .rows = BitContexts::kCount},
    TableShape{.table = Table::kBitWeights,
               .entry = Entry::kWeight,
               .rows = BitWeightSets::kCount,
               .columns = MixerColumns(3, 4, 7),
               .untrained = 12},
    TableShape{.table = Table::kInkChances, .entry = Entry::kChance, .rows = InkContexts::kCount},
    TableShape{.table = Table::kInkWeights,
               .entry = Entry::kWeight,
               .rows = InkWeightSets::kCount,
               .columns = MixerColumns(0, 2, 3),
               .untrained = 16},
    TableShape{.table = Table::kWideInkWeights,
               .entry = Entry::kWeight,
               .rows = InkWeightSets::kCount,
               .columns = MixerColumns(0, 2, 9),
               .untrained = 8},
};
static_assert([] {
  for (size_t number = 0; number < kTables.size(); ++number) {
    if (kTables[number].table != static_cast<Table>(number)) return false;
  }
  return true;
}());

constexpr TableShape ShapeOf(Table table) { return kTables[static_cast<size_t>(table)]; }

constexpr size_t TableStart(size_t number) {
  size_t start = 0;
  for (size_t t = 0; t < number; ++t) start += size_t{1} * kTables[t].rows * kTables[t].columns;
  return start;
}

inline constexpr size_t kPriorBytes = TableStart(kTables.size());

// A byte up to kLargestCountByte is a count with 4 bits of mantissa. A coded letter adds 32.
inline constexpr uint8_t kLargestCountByte = 207;
constexpr uint16_t PriorCount(uint8_t byte) {
  return static_cast<uint16_t>((16 + byte % 16) << byte / 16 >> 4);
}

// What coding a block taught about one entry of the priors.
struct Lesson {
  uint32_t uses = 0;
  int32_t value =
      0;  // where a weight ended, in 256ths of a prior's step; or how many uses were a yes
};

struct Priors {
  ByteSpan bytes;             // kPriorBytes long
  Lesson* lessons = nullptr;  // as many, for the trainer; or none

  // The place of a row in both.
  template <Table kTable>
  static constexpr size_t Row(size_t row) {
    constexpr size_t kStart = TableStart(static_cast<size_t>(kTable));
    return kStart + row * ShapeOf(kTable).columns;
  }
};

}  // namespace drawn
}  // namespace splaypix::core
