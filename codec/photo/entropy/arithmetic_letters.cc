#include "codec/photo/entropy/arithmetic_letters.h"

#include <algorithm>
#include <bit>
#include <optional>
#include <vector>

#include "codec/base/bit_cost.h"
#include "codec/entropy/splay_counts.h"
#include "codec/photo/entropy/colour_memory.h"
#include "codec/photo/entropy/letter_counts.h"

namespace splaypix::core {
namespace {

// How much evidence it takes to move the colour memory. Little is best where colours are missing
// outright, much where they are merely uneven. The encoder names one every kStepsPerPseudocount
// steps.
constexpr std::array<uint32_t, 4> kPseudocounts = {48, 192, 768, 3072};
constexpr int kPseudocountBits = 2, kStepsPerPseudocount = 256, kStepsPerTrial = 11;

struct State {
  State(std::span<const uint32_t> prior, int raw) : counts(prior), raw_bits(raw) {}
  LetterCounts counts;
  int raw_bits;
};

// The encoder's running estimate of which pseudocount would have been cheapest.
class PseudocountTrial {
 public:
  // The samples' `came` is set.
  void Try(std::span<Candidates> samples, uint32_t maxval) {
    for (size_t pseudocount = 0; pseudocount < kPseudocounts.size(); ++pseudocount) {
      ScaleCounts(samples, kPseudocounts[pseudocount], maxval);
      for (const Candidates& sample : samples) {
        costs_[pseudocount] += Log2Cost(sample.total()) - Log2Cost(sample.Weight(sample.came));
      }
    }
  }

  uint32_t Choose() {
    // Of equals, the most cautious.
    const auto best = std::min_element(costs_.rbegin(), costs_.rend()).base() - 1 - costs_.begin();
    for (int& cost : costs_) cost -= cost / 4;
    return static_cast<uint32_t>(best);
  }

 private:
  std::array<int, kPseudocounts.size()> costs_{};
};

template <typename Coder, typename Port>
class Letters : public Port {
 public:
  Letters(const PhotoModel& model, int channels, Coder coder)
      : coder_(std::move(coder)), model_(model), planes_(channels) {}

  void StartGroup(const TileGroup& group) override {
    const SampleFormat format = group.format();
    group_ = &group;
    for (int number = 0; number < format.channels; ++number) {
      PlaneStatistics& plane = planes_[number];
      plane.states.resize(model_.states());
      plane.role = RoleOf(format.channels, number);
      plane.guides = GuideCount(format.channels, number);
      // Green has the most letters to weigh, and the least to gain.
      plane.remembers = !format.deep() && (format.colours() == 1 ? number == 0 : plane.guides > 0);
      if (plane.remembers && !memory_) memory_.emplace();
    }
  }

  // The memory weighs all of a step's samples before it learns from any, so that a processor can
  // work on several at once.
  void Exchange(Step& step) override {
    plane_ = &planes_[step.plane];
    if (plane_->remembers && step.index % kStepsPerPseudocount == 0) {
      plane_->pseudocount = kPseudocounts[coder_.CodeRaw(
          Coder::kEncodes ? plane_->trial.Choose() : 0, kPseudocountBits)];
    }
    std::array<State*, kLanes> states{};
    size_t count = 0;
    for (int lane = 0; lane < kLanes; ++lane) {
      if (step.state[lane] == model_.states()) continue;
      states[lane] = &StateNumbered(step.state[lane]);
      if (IsRemembered(*states[lane])) Offer(step, lane, states[lane]->counts, samples_[count++]);
    }
    const std::span<Candidates> samples(samples_.data(), count);
    const uint32_t maxval = group_->format().maxval;
    if (Coder::kEncodes && step.index % kStepsPerTrial == 0) plane_->trial.Try(samples, maxval);
    if (count > 0) ScaleCounts(samples, plane_->pseudocount, maxval);
    Candidates* next = samples.data();
    for (int lane = 0; lane < kLanes; ++lane) {
      State* const state = states[lane];
      step.letter[lane] = static_cast<int16_t>(
          state == nullptr ? 0 : Code(step, lane, *state, IsRemembered(*state) ? next++ : nullptr));
    }
    if (count > 0) Learn(samples);
  }

 protected:
  Coder coder_;

 private:
  struct PlaneStatistics {
    std::vector<std::optional<State>> states;
    SplayCounts<17> excess_lengths;
    PseudocountTrial trial;
    int role = 0, guides = 0;
    bool remembers = false;
    uint32_t pseudocount = 0;
  };

  State& StateNumbered(int number) {
    std::optional<State>& state = plane_->states[number];
    if (!state)
      state.emplace(model_.Prior(plane_->role, number), model_.RawBits(plane_->role, number));
    return *state;
  }

  bool IsRemembered(const State& state) const { return plane_->remembers && state.raw_bits == 0; }

  void Offer(const Step& step, int lane, const LetterCounts& counts, Candidates& sample) {
    const auto guide = [&](int plane) {
      return group_->plane(plane).value[step.index][lane] >> kFractionBits;
    };
    const bool yuv = group_->transform() == ColourTransform::kYuv;
    const auto green = static_cast<uint8_t>(plane_->guides > 0 ? guide(0) : 0);
    const auto red =
        static_cast<uint8_t>(plane_->guides > 1 ? guide(1) + (yuv ? green : 0) : green);
    const int predicted = (step.rounded[lane] >> kFractionBits) + (yuv ? (green + red) / 2 : 0);
    const bool downwards = step.flipped[lane] != 0;
    counts.Offer(predicted, downwards, sample);
    memory_->Locate(plane_->guides, green, red, sample);
    if constexpr (Coder::kEncodes) {
      sample.came = counts.PlaceOf(static_cast<uint16_t>(step.letter[lane]), downwards);
    }
  }

  // `sample` is null where the memory does not apply.
  uint32_t Code(const Step& step, int lane, State& state, Candidates* sample) {
    const uint32_t letter = Coder::kEncodes ? static_cast<uint16_t>(step.letter[lane]) : 0;
    const int escape = state.counts.escape();
    const int known = std::min(static_cast<int>(letter >> state.raw_bits), escape);
    uint32_t high = sample == nullptr ? state.counts.Code(coder_, known)
                                      : state.counts.CodeCandidate(
                                            coder_, known, step.flipped[lane] != 0, *sample);
    if (high == static_cast<uint32_t>(escape)) {
      high += CodeExcess((letter >> state.raw_bits) - escape);
    }
    if (state.raw_bits == 0) return high;
    return high << state.raw_bits |
           coder_.CodeRaw(letter & ((1U << state.raw_bits) - 1), state.raw_bits);
  }

  uint32_t CodeExcess(uint32_t excess) {
    const uint32_t number = excess + 1;
    const int length = plane_->excess_lengths.Code(coder_, std::bit_width(number / 2));
    return (1U << length | coder_.CodeRaw(number & ((1U << length) - 1), length)) - 1;
  }

  const PhotoModel& model_;
  std::vector<PlaneStatistics> planes_;
  std::optional<ColourMemory> memory_;
  std::array<Candidates, kLanes> samples_;

  const TileGroup* group_ = nullptr;
  PlaneStatistics* plane_ = nullptr;
};

class Encoder final : public Letters<RangeEncoder, EntropyEncoder> {
 public:
  using Letters::Letters;
  Bytes Finish() override { return coder_.Finish(); }
};

}  // namespace

std::unique_ptr<EntropyEncoder> MakeArithmeticEncoder(const PhotoModel& model, int channels) {
  return std::make_unique<Encoder>(model, channels, RangeEncoder());
}

std::unique_ptr<EntropyStage> MakeArithmeticDecoder(const PhotoModel& model, int channels,
                                                    ByteSpan data) {
  return std::make_unique<Letters<RangeDecoder, EntropyStage>>(model, channels, RangeDecoder(data));
}

}  // namespace splaypix::core
