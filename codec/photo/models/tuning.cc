#include "codec/photo/models/tuning.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <utility>

#include "codec/entropy/splay_counts.h"
#include "codec/photo/lanes/lanes.h"

namespace splaypix::core {
namespace {

// Codes numbers from -32767 to 32767. Most are small, and take one symbol with their sign.
class SignedCounts {
 public:
  template <typename Coder>
  int Code(Coder& coder, int known) {
    const int folded = known > 0 ? 2 * known - 1 : -2 * known;
    const int length = std::bit_width(static_cast<unsigned>(folded));
    int number = counts_.Code(coder, folded < kSmall ? folded : length + kLongOffset);
    if (number >= kSmall) {
      const int bits = number - kLongOffset - 1;
      number = 1 << bits | static_cast<int>(coder.CodeRaw(folded & ((1 << bits) - 1), bits));
    }
    return number % 2 == 1 ? std::min(number / 2 + 1, Changes::kMaxMultiple) : -number / 2;
  }

 private:
  // The symbols from kSmall on stand for numbers of 4 to 16 bits.
  static constexpr int kSmall = 8, kLongOffset = kSmall - 4;
  SplayCounts<kLongOffset + 17, 4> counts_;
};

// One walk over a tuning for both directions. When decoding, it fills one that changes nothing.
template <typename Coder>
class TuningCoder {
 public:
  explicit TuningCoder(Coder& coder) : coder_(coder) {}

  void Code(const Architecture& size, Tuning& tuning) {
    const int channels = static_cast<int>(tuning.size());
    for (int number = 0; number < channels; ++number) {
      PlaneTuning& plane = tuning[number];
      const std::vector<Neuron> neurons = NeuronsOf(size, GuideCount(channels, number));
      plane.filter_rate = static_cast<int>(coder_.CodeRaw(plane.filter_rate, 4));
      CodeNetworks(neurons, false, plane.shapes);
      CodeNetworks(std::span(neurons).last(kOutputNeurons), true, plane.variants);
      for (StoredPrior& prior : plane.priors) CodePrior(prior);
    }
  }

 private:
  // Neurons of one kind have like exponents: odd and even hidden sums, the two outputs of a shape,
  // and those of a variant.
  static constexpr int kKinds = 6;
  using Flag = SplayCounts<2, 4>;

  void CodeNetworks(std::span<const Neuron> neurons, bool of_variants, std::vector<Changes>& all) {
    const size_t pairs = (neurons.size() - kOutputNeurons) / 2;
    size_t weights = 0;
    for (const Neuron& neuron : neurons) weights += neuron.inputs;
    const auto is_changed = [](const Changes& changes) { return !changes.exponents.empty(); };
    if (coder_.CodeRaw(std::any_of(all.begin(), all.end(), is_changed), 1) == 0) return;
    for (Changes& changes : all) {
      if (changed_[of_variants].Code(coder_, is_changed(changes)) == 0) continue;
      changes.exponents.resize(neurons.size());
      changes.multiples.resize(weights);
      int16_t* next = changes.multiples.data();
      for (size_t index = 0; index < neurons.size(); ++index) {
        const size_t kind =
            index < 2 * pairs ? index / pairs : index - 2 * pairs + (of_variants ? 4 : 2);
        CodeNeuron(kind, changes.exponents[index], std::span(next, neurons[index].inputs));
        next += neurons[index].inputs;
      }
    }
  }

  void CodeNeuron(size_t kind, uint8_t& exponent, std::span<int16_t> multiples) {
    exponent = static_cast<uint8_t>(exponents_[kind].Code(coder_, exponent));
    if (exponent == 0) return;
    SignedCounts& counts = multiples_[kind / 2 * Changes::kMaxExponent + exponent - 1];
    for (int16_t& multiple : multiples) {
      multiple = static_cast<int16_t>(counts.Code(coder_, multiple));
    }
  }

  void CodePrior(StoredPrior& prior) {
    if (has_prior_.Code(coder_, !prior.levels.empty()) == 0) return;
    prior.raw_bits = static_cast<int>(coder_.CodeRaw(prior.raw_bits, 4));
    const size_t letters = coder_.CodeRaw(prior.levels.size(), 6);
    if (letters < 2 || letters > LetterPrior::kMaxLetters) {
      ThrowDamaged("a prior has an impossible number of letters");
    }
    prior.levels.resize(letters);
    int last = StoredPrior::kMaxLevel;
    for (uint8_t& level : prior.levels) {
      last += levels_.Code(coder_, level - last);
      if (last < 0 || last > StoredPrior::kMaxLevel) ThrowDamaged("a prior is out of range");
      level = static_cast<uint8_t>(last);
    }
  }

  Coder& coder_;
  std::array<Flag, 2> changed_;
  Flag has_prior_;
  std::array<SplayCounts<Changes::kMaxExponent + 1, 4>, kKinds> exponents_;
  std::vector<SignedCounts> multiples_{kKinds / 2 * Changes::kMaxExponent, SignedCounts()};
  SignedCounts levels_;
};

}  // namespace

std::vector<Neuron> NeuronsOf(const Architecture& size, int guides) {
  constexpr int kStrip = Architecture::kPairsAtOnce;
  const Architecture::Layout at = size.WeightLayout(guides);
  std::vector<Neuron> neurons;
  for (const auto& [matrix, inputs] :
       {std::pair(0, size.OddInputs(guides)), std::pair(at.first_even, size.HiddenEvens(guides))}) {
    for (int pair = 0; pair < size.FirstPairs(guides); ++pair) {
      neurons.push_back({matrix + pair / kStrip * kStrip * inputs + pair % kStrip, kStrip, inputs});
    }
  }
  neurons.push_back({at.value, 1, at.spread - at.value});
  neurons.push_back({at.spread, 1, at.size - at.spread});
  return neurons;
}

LetterPrior StoredPrior::Expand() const {
  uint64_t sum = 0;
  for (const uint8_t level : levels) sum += ShareOf(level);
  LetterPrior prior{.raw_bits = raw_bits, .weights = {}};
  for (const uint8_t level : levels) {
    prior.weights.push_back(
        static_cast<uint32_t>((ShareOf(level) << LetterPrior::kWeightBits) / sum + 1));
  }
  return prior;
}

void ApplyChanges(const Changes& changes, std::span<const Neuron> neurons, int16_t* weights) {
  const int16_t* multiples = changes.multiples.data();
  const uint8_t* exponent = changes.exponents.data();
  for (const Neuron& neuron : neurons.last(changes.exponents.size())) {
    const int unit = 1 << *exponent++ >> 1;
    for (int input = 0; input < neuron.inputs; ++input) {
      int16_t& weight = weights[neuron.first + input * neuron.stride];
      weight = static_cast<int16_t>(std::clamp(weight + *multiples++ * unit, -32767, 32767));
    }
  }
}

Bytes WriteTuning(const ModelData& model, Tuning tuning) {
  RangeEncoder coder;
  TuningCoder(coder).Code(model.architecture(), tuning);
  return coder.Finish();
}

Tuning ReadTuning(const ModelData& model, int channels, ByteSpan data) {
  RangeDecoder coder(data);
  Tuning tuning(channels, PlaneTuning(model));
  TuningCoder(coder).Code(model.architecture(), tuning);
  return tuning;
}

}  // namespace splaypix::core
