// Logistic mixing, as in the PAQ family: codes a yes or no by several contexts at once.
//
// Each context keeps the chance of a yes. The chances are added as log-odds, with weights that take
// a gradient step after every decision. "Listed" contexts are few and start from the priors.
// "Hashed" ones are named by colours, so they start empty, and their weights depend on how often
// they have been met.
//
// Specification: docs/spec/drawn-coder.md, "Entropy coding".
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "codec/drawn/numbers.h"
#include "codec/drawn/priors/priors.h"
#include "codec/drawn/priors/weights.h"

namespace splaypix::core::drawn {

// Log-odds are in 256ths of a nat, and chances in 65536ths.
inline constexpr int kLargestOdds = 11 * 256 - 1;

inline constexpr std::array<uint16_t, kLargestOdds + 1> kChanceOfOdds = [] {
  std::array<uint16_t, kLargestOdds + 1> chances{};
  uint64_t against = uint64_t{1} << 32;
  for (uint16_t& chance : chances) {
    chance = static_cast<uint16_t>((uint64_t{1} << 48) / ((uint64_t{1} << 32) + against));
    against -= against * 16744491 >> 32;  // times e^(-1/256)
  }
  return chances;
}();

constexpr int Chance(int odds) {
  return odds >= 0 ? kChanceOfOdds[odds] : 65536 - kChanceOfOdds[-odds];
}

inline constexpr std::array<int16_t, 4096> kOddsOfChance = [] {
  std::array<int16_t, 4096> table{};
  int odds = -kLargestOdds;
  for (int i = 0; i < 4096; ++i) {
    while (Chance(odds) < 16 * i + 8) ++odds;
    table[i] = static_cast<int16_t>(odds);
  }
  return table;
}();

constexpr int Odds(uint32_t chance) { return kOddsOfChance[chance >> 4]; }

// What is known about one decision.
template <int kGiven, int kListed, int kHashed>
struct Inputs {
  std::array<int, kGiven> odds;     // worked out by the caller
  std::array<int, kListed> listed;  // entries of the table of chances
  std::array<uint32_t, kHashed> hashes;
  uint32_t variant;                // below 16; a hash's variants share a cache line
  std::array<int, 2> weight_rows;  // their weights are added
};

template <Table kChances, Table kWeights, int kGiven, int kListed, int kHashed>
class Mixer {
  static constexpr int kInputs = kGiven + kListed + kHashed;
  static constexpr int kWeightBits = 16;
  static_assert(ShapeOf(kWeights).columns == MixerColumns(kGiven, kListed, kHashed));

 public:
  using Input = Inputs<kGiven, kListed, kHashed>;

  // There is room for 2^hash_bits hashed states.
  Mixer(const Priors& priors, int hash_bits)
      : priors_(priors),
        weights_(priors),
        shift_(32 - hash_bits),
        hashed_(size_t{1} << hash_bits) {}

  template <typename Coder>
  SPLAYPIX_HOT bool Code(Coder& coder, const Input& input, bool truth) {
    std::array<int, kInputs> odds, column;
    std::array<State*, kListed + kHashed> states;
    for (int i = 0; i < kGiven + kListed; ++i) column[i] = i;
    std::copy(input.odds.begin(), input.odds.end(), odds.begin());
    for (int i = 0; i < kListed; ++i) {
      states[i] = &Listed(input.listed[i]);
      odds[kGiven + i] = Odds(states[i]->chance);
    }
    for (int i = 0; i < kHashed; ++i) {
      State& state = Hashed(input.hashes[i], input.variant);
      states[kListed + i] = &state;
      odds[kGiven + kListed + i] = state.count == 0 ? 256 : Odds(state.chance);
      column[kGiven + kListed + i] = kGiven + kListed + kHashedAges * i + kAgeOfCount[state.count];
    }

    int* first = weights_.Row(input.weight_rows[0]);
    int* second = weights_.Row(input.weight_rows[1]);
    int64_t sum = 0;
    for (int i = 0; i < kInputs; ++i)
      sum += int64_t{first[column[i]] + second[column[i]]} * odds[i];
    const int chance = Chance(static_cast<int>(
        std::clamp<int64_t>(sum >> (kWeightBits + 1), -kLargestOdds, kLargestOdds)));
    const bool yes = coder.CodeBit(truth, chance);

    const int error = ((yes ? 65536 : 0) - chance) * 10;
    if (std::abs(error) > 2048) {
      for (int i = 0; i < kInputs; ++i) {
        const int change = (error * odds[i] + (1 << 17)) >> 18;
        Nudge(first[column[i]], change);
        Nudge(second[column[i]], change);
      }
    }
    for (int i = 0; i < kListed; ++i) Count(*states[i], yes, 255);
    for (int i = kListed; i < kListed + kHashed; ++i) Count(*states[i], yes, 60);
    if (Coder::kEncodes && priors_.lessons != nullptr) Teach(input, column, yes);
    return yes;
  }

 private:
  struct State {
    uint16_t chance = 0;
    uint8_t count = 0, check = 0;
  };

  static constexpr std::array<uint8_t, 256> kAgeOfCount = [] {
    std::array<uint8_t, 256> ages{};
    for (int n = 0; n < 256; ++n) ages[n] = (n > 0) + (n > 1) + (n > 3) + (n > 11);
    return ages;
  }();
  // 65536 / (count + 1.5)
  static constexpr std::array<uint16_t, 256> kRateOfCount = [] {
    std::array<uint16_t, 256> rates{};
    for (int n = 0; n < 256; ++n) rates[n] = static_cast<uint16_t>(131072 / (2 * n + 3));
    return rates;
  }();

  State& Listed(int entry) {
    State& state = listed_[entry];
    if (state.count == 0) {
      const auto prior = static_cast<int8_t>(priors_.bytes[Priors::Row<kChances>(entry)]);
      state = {static_cast<uint16_t>(Chance(prior * kOddsPerPriorStep)),
               static_cast<uint8_t>(prior == 0 ? 1 : 16), 0};
    }
    return state;
  }

  State& Hashed(uint32_t hash, uint32_t variant) {
    State& state = hashed_[hash >> shift_ ^ variant];
    const auto check = static_cast<uint8_t>((hash ^ hash >> 8) + variant);
    if (state.check != check || state.count == 0) state = {32768, 0, check};
    return state;
  }

  static void Nudge(int& weight, int change) {
    weight = std::min(std::max(weight + change, -(8 << kWeightBits)), 8 << kWeightBits);
  }

  static void Count(State& state, bool yes, int limit) {
    const uint32_t rate = kRateOfCount[state.count], chance = state.chance;
    state.chance = static_cast<uint16_t>(yes ? chance + ((65535 - chance) * rate >> 16)
                                             : chance - (chance * rate >> 16));
    state.count += state.count < limit;
  }

  void Teach(const Input& input, const std::array<int, kInputs>& columns, bool yes) {
    for (const int entry : input.listed) {
      Lesson& lesson = priors_.lessons[Priors::Row<kChances>(entry)];
      ++lesson.uses;
      lesson.value += yes;
    }
    for (const int row : input.weight_rows) {
      for (const int column : columns) weights_.NoteUse(row, column);
    }
  }

  Priors priors_;
  Weights<kWeights, int, kWeightBits> weights_;
  int shift_;
  std::vector<State> listed_ = std::vector<State>(ShapeOf(kChances).rows);
  std::vector<State> hashed_;
};

}  // namespace splaypix::core::drawn
