// The trained numbers that every block starts from: tables of bytes, one after another.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>

#include "codec/base/bytes.h"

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
  kChance,  // a signed byte: the log-odds of a yes, in units of kOddsPerPriorUnit
};

struct TableShape {
  Entry entry;
  int rows, columns;
  uint8_t untrained = 0;  // the byte that training starts from
};

inline constexpr int kOddsPerPriorUnit = 20;

// The sizes of the lists of states in the tables of chances.
inline constexpr std::array<int, 6> kOfferLists{4096, 1024, 2048, 2304, 3072, 2025};
inline constexpr std::array<int, 4> kBitLists{3072, 2304, 2048, 6144};
inline constexpr std::array<int, 2> kInkLists{51 * 256, 4096};

template <size_t kLists>
constexpr TableShape ChanceTable(const std::array<int, kLists>& sizes) {
  return {Entry::kChance, std::accumulate(sizes.begin(), sizes.end(), 0), 1};
}

// In the order of Table. A row is a state; the code that uses a table says what its factors are.
inline constexpr std::array<TableShape, 17> kTables{{
    {Entry::kCount, 5 * 16 * 4 * 16 + 8, 8},
    {Entry::kCount, 4, 18},
    {Entry::kCount, 3, 26},
    {Entry::kCount, 15 * 7 * 3 * 2 * 4 * 3, 7},
    {Entry::kCount, 24, 22},
    {Entry::kCount, 12, 18},
    {Entry::kCount, 12 * 8 * 4, 2},
    {Entry::kCount, 4 * 12 * 8 * 3 * 2, 34},
    {Entry::kWeight, 51 * 3 * 2, 8},
    {Entry::kCount, 1, 18},
    ChanceTable(kOfferLists),
    {Entry::kWeight, 60 + 48, 46, 10},
    ChanceTable(kBitLists),
    {Entry::kWeight, 32 + 48, 42, 12},
    ChanceTable(kInkLists),
    {Entry::kWeight, 32, 17, 16},
    {Entry::kWeight, 32, 47, 8},
}};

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
  int32_t value = 0;  // where a weight ended, in 256ths of its unit; or how many uses were a yes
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
