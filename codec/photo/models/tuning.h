// What a block stores to fit a built-in model to its own pixels: for each plane, changes to the
// weights, the rate of the adaptive filter, and priors of its own.
//
// A change is a whole multiple of a power of two, which each neuron chooses for itself. The steps
// of a shape fall into variants, and a variant may change the two outputs further.
//
// Specification: docs/spec/photo-coder.md, "Tuning".
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/photo/models/model_data.h"
#include "curves/hilbert.h"

namespace splaypix::core {

// The model that can be tuned, and the number that a stream gives it then.
inline constexpr int kTunableModel = 1, kTunedModel = 3;

// A step's variant tells apart what its shape does not: the parity of x and y, which matters after
// demosaicing, and whether the shape lies transposed.
inline constexpr int kVariants = 8;
constexpr int VariantOf(Pose pose, Point point) {
  return pose.orientation / 4 * 4 + point.y % 2 * 2 + point.x % 2;
}

// The weights of one sum, among those of Architecture::WeightLayout().
struct Neuron {
  int first, stride, inputs;
};
// The odd sums of the hidden pairs, their even sums, and the two outputs.
std::vector<Neuron> NeuronsOf(const Architecture& size, int guides);
inline constexpr int kOutputNeurons = 2;

// The changes to a network's neurons, or to its outputs alone. Both vectors may be empty: no
// change.
struct Changes {
  static constexpr int kMaxExponent = 15;
  static constexpr int kMaxMultiple = 32767;

  // By neuron: 0 where it is unchanged, else its changes count in units of 2^(exponent - 1).
  std::vector<uint8_t> exponents;
  std::vector<int16_t> multiples;  // neuron by neuron, also for those that are unchanged
};

// A letter's weight is about 2^(level / 4).
struct StoredPrior {
  static constexpr int kMaxLevel = 79;

  static constexpr uint64_t ShareOf(unsigned level) { return uint64_t{4 + level % 4} << level / 4; }
  LetterPrior Expand() const;

  int raw_bits = 0;
  std::vector<uint8_t> levels;  // empty where the built-in prior stays
};

struct PlaneTuning {
  // Each step of the filter's rate doubles it.
  static constexpr int kFilterRates = 16, kBuiltInFilterRate = 11;

  // Changes nothing.
  explicit PlaneTuning(const ModelData& model)
      : shapes(model.shapes.size()),
        variants(model.shapes.size() * kVariants),
        priors(model.architecture().TrainedStates()) {}

  int filter_rate = kBuiltInFilterRate;
  std::vector<Changes> shapes;
  std::vector<Changes> variants;    // by shape × kVariants + variant
  std::vector<StoredPrior> priors;  // by trained state
};

using Tuning = std::vector<PlaneTuning>;  // by plane

// Adds `changes` to the last neurons of a network; the sums are clamped to ±32767.
void ApplyChanges(const Changes& changes, std::span<const Neuron> neurons, int16_t* weights);

Bytes WriteTuning(const ModelData& model, Tuning tuning);
Tuning ReadTuning(const ModelData& model, int channels, ByteSpan data);

}  // namespace splaypix::core
