#include "codec/photo/arithmetic_letters.h"

#include <algorithm>
#include <bit>
#include <optional>
#include <vector>

#include "codec/base/bit_cost.h"
#include "codec/entropy/splay_counts.h"
#include "codec/photo/colour_memory.h"

namespace splaypix::core {
namespace {

// A letter adds 8, so a tree remembers some thousands of them, and the prior is worth 512.
using Tree = SplayCounts<LetterPrior::kMaxLetters, 8, 40000>;
constexpr int kPriorShift = LetterPrior::kWeightBits - 12;

// How much evidence it takes to move the colour memory. Little is best where colours are missing
// outright, much where they are merely uneven. The encoder names one every kStepsPerDoubt steps.
constexpr std::array<uint32_t, 4> kDoubts = {48, 192, 768, 3072};
constexpr int kDoubtBits = 2, kStepsPerDoubt = 256;
constexpr uint32_t kHueDoubt = 4 * Tally::kOne;

struct State {
  State(std::span<const uint32_t> prior, int raw)
      : escape(static_cast<int>(prior.size()) - 1), raw_bits(raw) {
    std::array<uint16_t, LetterPrior::kMaxLetters> counts;
    std::ranges::transform(prior, counts.begin(),
                           [](uint32_t weight) { return (weight >> kPriorShift) + 1; });
    tree = Tree(std::span<const uint16_t>(counts.data(), prior.size()));
  }
  Tree tree;
  int escape, raw_bits;
};

// Where the colour memory keeps what it knows of one lane's sample.
struct Whereabouts {
  Tallies* colours;
  Tallies* hues;  // null in the first plane
  uint8_t green;
  int predicted, direction;

  int ValueOf(int letter) const {
    return predicted + direction * (letter % 2 == 1 ? (letter + 1) / 2 : -letter / 2);
  }
};

// The letters below the escape that stand for possible values, with their chances at each stage.
struct Candidates {
  struct One {
    Tally *colour, *hue;
    uint32_t by_tree, by_hue;
    int letter;
  };

  void Find(const State& state, const Whereabouts& where, uint32_t maxval) {
    count = 0;
    escape_weight = tree_total = hue_total = state.tree.count(state.escape) << 4;
    for (int letter = 0; letter < state.escape; ++letter) {
      const auto value = static_cast<uint32_t>(where.ValueOf(letter));
      if (value > maxval) continue;
      One& one = all[count++];
      one.letter = letter;
      one.colour = &(*where.colours)[value];
      one.by_hue = one.by_tree = state.tree.count(letter) << 4;
      if (where.hues != nullptr) {
        one.hue = &(*where.hues)[static_cast<uint8_t>(value - where.green)];
        one.by_hue = one.by_tree * one.hue->Ratio(kHueDoubt) >> 8;
      }
      tree_total += one.by_tree;
      hue_total += one.by_hue;
    }
  }

  // Sets `weights`, the escape's last, and returns their sum, which is below 2^29.
  uint32_t Weigh(uint32_t doubt) {
    uint32_t total = weights[count] = escape_weight;
    for (int i = 0; i < count; ++i) {
      weights[i] =
          static_cast<uint32_t>(uint64_t{all[i].by_hue} * all[i].colour->Ratio(doubt) >> 8);
      total += ++weights[i];
    }
    return total;
  }

  int IndexOf(int letter) const {
    int index = 0;
    while (index < count && all[index].letter != letter) ++index;
    return index;
  }

  void Learn(int index, bool has_hues) {
    const uint64_t per_tree = (uint64_t{1} << 40) / tree_total;
    const uint64_t per_hue = (uint64_t{1} << 40) / hue_total;
    const auto update = [](Tally& tally, uint64_t chance, bool came) {
      tally.Update(static_cast<uint32_t>((chance + (1U << 31)) >> 32), came);
    };
    for (int i = 0; i < count; ++i) {
      update(*all[i].colour, all[i].by_hue * per_hue, i == index);
      if (has_hues) update(*all[i].hue, all[i].by_tree * per_tree, i == index);
    }
  }

  int count;
  uint32_t escape_weight, tree_total, hue_total;
  std::array<One, LetterPrior::kMaxLetters> all;
  std::array<uint32_t, LetterPrior::kMaxLetters> weights;
};

// The encoder's running estimate of which doubt would have been cheapest.
class DoubtTrial {
 public:
  void Try(Candidates& candidates, int index) {
    for (size_t doubt = 0; doubt < kDoubts.size(); ++doubt) {
      const uint32_t total = candidates.Weigh(kDoubts[doubt]);
      costs_[doubt] += Log2Cost(total) - Log2Cost(candidates.weights[index]);
    }
  }

  uint32_t Choose() {
    // Of equals, the most doubtful.
    const auto best = std::min_element(costs_.rbegin(), costs_.rend()).base() - 1 - costs_.begin();
    for (int& cost : costs_) cost -= cost / 4;
    return static_cast<uint32_t>(best);
  }

 private:
  std::array<int, kDoubts.size()> costs_{};
};

template <typename Coder, typename Port>
class Letters : public Port {
 public:
  Letters(const PhotoModel& model, int channels, Coder coder)
      : coder_(std::move(coder)), model_(model), planes_(channels) {}

  void StartPlane(const TileGroup& group, int plane) override {
    const SampleFormat format = group.format();
    group_ = &group;
    plane_ = &planes_[plane];
    plane_->states.resize(model_.states());
    guides_ = GuideCount(format.channels, plane);
    // Green has the most letters to weigh, and the least to gain.
    remembers_ = !format.deep() && (format.colours() == 1 ? plane == 0 : guides_ > 0);
    if (remembers_ && !memory_) memory_.emplace();
  }

  void Exchange(Step& step) override {
    if (remembers_ && step.index % kStepsPerDoubt == 0) {
      doubt_ = kDoubts[coder_.CodeRaw(Coder::kEncodes ? plane_->trial.Choose() : 0, kDoubtBits)];
    }
    std::array<State*, kLanes> states{};
    std::array<Whereabouts, kLanes> whereabouts;
    for (int lane = 0; lane < kLanes; ++lane) {
      if (step.state[lane] == model_.states()) continue;
      states[lane] = &StateNumbered(step.state[lane]);
      if (IsRemembered(*states[lane])) whereabouts[lane] = Locate(step, lane);
    }
    for (int lane = 0; lane < kLanes; ++lane) {
      const uint32_t known = Coder::kEncodes ? static_cast<uint16_t>(step.letter[lane]) : 0;
      const bool on_trial = (step.index + lane) % 8 == 0;
      step.letter[lane] = static_cast<int16_t>(
          states[lane] == nullptr ? 0 : Code(*states[lane], whereabouts[lane], known, on_trial));
    }
  }

 protected:
  Coder coder_;

 private:
  struct PlaneStatistics {
    std::vector<std::optional<State>> states;
    SplayCounts<17> excess_lengths;
    DoubtTrial trial;
  };

  State& StateNumbered(int number) {
    std::optional<State>& state = plane_->states[number];
    if (!state) state.emplace(model_.Prior(guides_, number), model_.RawBits(guides_, number));
    return *state;
  }

  bool IsRemembered(const State& state) const { return remembers_ && state.raw_bits == 0; }

  Whereabouts Locate(const Step& step, int lane) {
    const auto sample = [&](int plane) {
      return group_->plane(plane).value[step.index][lane] >> kFractionBits;
    };
    const bool yuv = group_->transform() == ColourTransform::kYuv;
    const auto green = static_cast<uint8_t>(guides_ > 0 ? sample(0) : 0);
    const auto red = static_cast<uint8_t>(guides_ > 1 ? sample(1) + (yuv ? green : 0) : green);
    const Whereabouts where{
        .colours = &memory_->OfColour(guides_, green, red),
        .hues = guides_ > 0 ? &memory_->OfHue(guides_, green, red) : nullptr,
        .green = green,
        .predicted = (step.rounded[lane] >> kFractionBits) + (yuv ? (green + red) / 2 : 0),
        .direction = step.flipped[lane] | 1};
    for (const int offset : {-6, 6}) {
      __builtin_prefetch(&(*where.colours)[static_cast<uint8_t>(where.predicted + offset)]);
    }
    return where;
  }

  uint32_t Code(State& state, const Whereabouts& where, uint32_t letter, bool on_trial) {
    const int known = std::min(static_cast<int>(letter >> state.raw_bits), state.escape);
    uint32_t high = IsRemembered(state) ? CodeRemembered(state, where, known, on_trial)
                                        : state.tree.Code(coder_, known);
    if (high == static_cast<uint32_t>(state.escape)) {
      high += CodeExcess((letter >> state.raw_bits) - state.escape);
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

  int CodeRemembered(State& state, const Whereabouts& where, int letter, bool on_trial) {
    Candidates candidates;
    candidates.Find(state, where, group_->format().maxval);
    int index = 0;
    if constexpr (Coder::kEncodes) {
      index = candidates.IndexOf(letter);
      if (on_trial) plane_->trial.Try(candidates, index);
    }
    const uint64_t unit = coder_.range() / candidates.Weigh(doubt_);
    uint64_t start = 0;
    if constexpr (Coder::kEncodes) {
      for (int i = 0; i < index; ++i) start += candidates.weights[i];
    } else {
      const uint64_t target = coder_.offset() / unit;
      while (index < candidates.count && start + candidates.weights[index] <= target) {
        start += candidates.weights[index++];
      }
      letter = index < candidates.count ? candidates.all[index].letter : state.escape;
    }
    coder_.Narrow(unit * start, unit * candidates.weights[index]);
    candidates.Learn(index, where.hues != nullptr);
    state.tree.Count(letter);
    return letter;
  }

  const PhotoModel& model_;
  std::vector<PlaneStatistics> planes_;
  std::optional<ColourMemory> memory_;

  const TileGroup* group_ = nullptr;
  PlaneStatistics* plane_ = nullptr;
  int guides_ = 0;
  bool remembers_ = false;
  uint32_t doubt_ = 0;
};

class Encoder final : public Letters<RangeEncoder, UnitEncoder> {
 public:
  using Letters::Letters;
  Bytes Finish() override { return coder_.Finish(); }
};

}  // namespace

std::unique_ptr<UnitEncoder> MakeArithmeticEncoder(const PhotoModel& model, int channels) {
  return std::make_unique<Encoder>(model, channels, RangeEncoder());
}

std::unique_ptr<UnitPort> MakeArithmeticDecoder(const PhotoModel& model, int channels,
                                                ByteSpan data) {
  return std::make_unique<Letters<RangeDecoder, UnitPort>>(model, channels, RangeDecoder(data));
}

}  // namespace splaypix::core
