// docs/spec/photo-coder.md, "Tuning".
#pragma once

#include "tests/reference/photo_letters.h"

namespace splaypix::reference {

// What one plane is decoded with.
struct PlaneModel {
  std::vector<std::vector<uint8_t>> networks;  // by shape × 8 + variant, as in a model file
  std::vector<Prior> priors;
  int rate = 11;
};

class TuningReader {
 public:
  explicit TuningReader(Data data) : in_(data) {}

  // The network has so many odd and even inputs, of which its pairs see `e` even ones.
  void Read(int odd, int even, int e, int pairs, PlaneModel& plane) {
    std::vector<Neuron> neurons;
    neurons.reserve(2 * pairs + 2);
    for (int p = 0; p < pairs; ++p) neurons.push_back({0, p / 4 * 4 * odd + p % 4, 4, odd});
    for (int p = 0; p < pairs; ++p) {
      neurons.push_back({1, pairs * odd + p / 4 * 4 * e + p % 4, 4, e});
    }
    const Neuron change{2, pairs * (odd + e), 1, odd + pairs};
    const Neuron s{3, change.first + change.inputs, 1, even + pairs};
    neurons.insert(neurons.end(), {change, s});

    plane.rate = in_.Bits(4);
    const std::span networks(plane.networks);
    for (size_t shape = in_.Bits(1) == 1 ? 0 : 32; shape < 32; ++shape) {
      if (shape_flag_.Decode(in_) == 0) continue;
      for (const Neuron& neuron : neurons) Change(neuron, 0, networks.subspan(8 * shape, 8));
    }
    for (size_t variant = in_.Bits(1) == 1 ? 0 : 256; variant < 256; ++variant) {
      if (variant_flag_.Decode(in_) == 0) continue;
      for (const Neuron& neuron : {change, s}) Change(neuron, 2, networks.subspan(variant, 1));
    }
    for (Prior& prior : plane.priors) {
      if (prior_flag_.Decode(in_) == 1) prior = ReadPrior();
    }
  }

 private:
  struct Neuron {
    int kind, first, stride, inputs;
  };

  static Counts Fresh(int letters) { return Counts(std::vector<int>(letters, 1), 4); }

  int Number(Counts& counts) {
    const int t = counts.Decode(in_);
    return std::min(Unfold(t < 8 ? t : (1 << (t - 5)) + in_.Bits(t - 5)), 32767);
  }

  void Change(const Neuron& neuron, int later_kinds, std::span<std::vector<uint8_t>> networks) {
    const int kind = neuron.kind + later_kinds, x = exponents_[kind].Decode(in_);
    for (int i = 0; x > 0 && i < neuron.inputs; ++i) {
      const int change = Number(numbers_[kind / 2 * 16 + x]) * (1 << (x - 1));
      for (std::vector<uint8_t>& network : networks) {
        uint8_t* const w = &network[2 * static_cast<size_t>(neuron.first + i * neuron.stride)];
        const int weight = std::clamp(Wrap16(w[0] | w[1] << 8) + change, -32767, 32767);
        w[0] = static_cast<uint8_t>(weight);
        w[1] = static_cast<uint8_t>(weight >> 8);
      }
    }
  }

  Prior ReadPrior() {
    Prior prior;
    prior.raw_bits = in_.Bits(4);
    const int n = in_.Bits(6);
    Require(n >= 2 && n <= 40, "a prior has too few or too many symbols");
    int64_t sum = 0;
    for (int i = 0, level = 79; i < n; ++i) {
      level += Number(levels_);
      Require(level >= 0 && level <= 79, "a level is out of range");
      sum += prior.weights.emplace_back(int64_t{4 + level % 4} << level / 4);
    }
    for (int64_t& weight : prior.weights) weight = (weight << 20) / sum + 1;
    return prior;
  }

  RangeDecoder in_;
  Counts shape_flag_ = Fresh(2), variant_flag_ = Fresh(2), prior_flag_ = Fresh(2);
  Counts levels_ = Fresh(21);
  std::vector<Counts> exponents_{6, Fresh(16)}, numbers_{48, Fresh(21)};
};

}  // namespace splaypix::reference
