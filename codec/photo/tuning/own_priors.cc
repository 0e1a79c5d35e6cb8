#include "codec/photo/tuning/own_priors.h"

#include <algorithm>
#include <array>

namespace splaypix::core {
namespace {

// Building a dictionary takes about as long as decoding a thousand pixels.
constexpr uint64_t kPixelsPerPrior = 49152;
// Twice the bytes of a stored prior, and too few letters to save as many.
constexpr int64_t kLeastSaving = 24;
constexpr size_t kFewLetters = 256;

// The nearest level to a share of the letters. All of them would have level 76.
uint8_t LevelOf(uint64_t count, uint64_t total) {
  const uint64_t share = std::max<uint64_t>((count << 21) / total, 4);
  int level = 0;
  while (StoredPrior::ShareOf(level) + StoredPrior::ShareOf(level + 1) < 2 * share) ++level;
  return static_cast<uint8_t>(level);
}

// The rarest letters, at most one in `rarity`, are left to the escape.
StoredPrior FitPrior(std::span<const uint16_t> letters, int raw_bits, size_t rarity) {
  std::array<uint64_t, LetterPrior::kMaxLetters> counts{};
  for (const uint16_t letter : letters) {
    ++counts[std::min(letter >> raw_bits, LetterPrior::kMaxLetters - 1)];
  }
  size_t escape = counts.size() - 1;
  for (; escape > 1 && (counts[escape] + counts[escape - 1]) * rarity <= letters.size(); --escape) {
    counts[escape - 1] += counts[escape];
  }
  StoredPrior prior{.raw_bits = raw_bits, .levels = {}};
  for (size_t letter = 0; letter <= escape; ++letter) {
    prior.levels.push_back(LevelOf(2 * counts[letter] + 1, 2 * letters.size() + escape + 1));
  }
  return prior;
}

int64_t BytesOf(const WordCoder& words, int raw_bits, std::span<const uint16_t> letters) {
  TrackWriters out{BitWriter(letters.size() / 2), BitWriter(letters.size() / 2)};
  Bytes scratch;
  words.Encode(letters, raw_bits, out, scratch);
  return static_cast<int64_t>(out[0].bit_count() + out[1].bit_count()) / 8;
}

}  // namespace

void OwnPriors::Try(const KernelTables& tables, int plane, TileSample& sample) {
  std::vector<std::vector<uint16_t>> by_state(built_in_.states() + 1);
  for (size_t group = 0; group < sample.groups(); ++group) {
    const int lanes = sample.Prepare(group, plane, tables);
    sample.Walk(tables, [&](const Step& step, const LaneValues& /*values*/) {
      for (int lane = 0; lane < lanes; ++lane)
        by_state[step.state[lane]].push_back(step.letter[lane]);
    });
  }
  // The states that borrow a prior have a say in it.
  const int role = RoleOf(sample.channels(), plane);
  const int trained = built_in_.data().architecture().TrainedStates();
  for (int state = trained; state < built_in_.states(); ++state) {
    const int octaves = built_in_.OctavesAboveTrained(state);
    std::vector<uint16_t>& lender = by_state[built_in_.Trained(state)];
    for (const uint16_t letter : by_state[state]) lender.push_back(letter >> octaves);
  }

  for (int state = 0; state < trained; ++state) {
    const std::span<const uint16_t> letters = by_state[state];
    if (letters.size() < kFewLetters) continue;
    const int raw_bits = built_in_.RawBits(role, state);
    const int64_t bytes = BytesOf(built_in_.Words(role, state), raw_bits, letters);
    Candidate best{plane, state, {}, 0};
    for (int raw = std::max(raw_bits - 1, 0); raw <= raw_bits + 1; ++raw) {
      for (const size_t rarity : {100, 500}) {
        const StoredPrior prior = FitPrior(letters, raw, rarity);
        const int64_t saving = bytes - BytesOf(WordCoder(prior.Expand().weights), raw, letters);
        if (saving > best.saving) best = {plane, state, prior, saving};
      }
    }
    best.saving = static_cast<int64_t>(best.saving * pixels_ / sample.Pixels());
    if (best.saving >= kLeastSaving) candidates_.push_back(best);
  }
}

void OwnPriors::KeepBest(Tuning& tuning) {
  std::stable_sort(candidates_.begin(), candidates_.end(),
                   [](const Candidate& a, const Candidate& b) { return a.saving > b.saving; });
  candidates_.resize(std::min<size_t>(candidates_.size(), 1 + pixels_ / kPixelsPerPrior));
  for (const Candidate& best : candidates_) tuning[best.plane].priors[best.state] = best.prior;
}

}  // namespace splaypix::core
