// The floating-point twin of a network with one hidden layer: what its samples cost under a
// logistic distribution, as a gradient and a curvature in its weights. Costs are in nats.
#pragma once

#include <span>
#include <vector>

#include "codec/photo/lanes/lanes.h"
#include "codec/photo/tuning/matrix.h"

namespace splaypix::core {

// The twin keeps its weights neuron by neuron, in the order of NeuronsOf().
struct NetworkSize {
  NetworkSize(const Architecture& size, int guides)
      : odd(size.OddInputs(guides)),
        even(size.EvenInputs(guides)),
        hidden_even(size.HiddenEvens(guides)),
        pairs(size.FirstPairs(guides)) {}

  int hidden_weights() const { return pairs * (odd + hidden_even); }
  int output_weights() const { return odd + even + 2 * pairs; }
  int weights() const { return hidden_weights() + output_weights(); }
  int example_rows() const { return odd + even + 1; }

  int odd, even, hidden_even, pairs;
};

// One step of a group: the odd inputs, the even inputs, and the change that the network should have
// predicted. The first even input, the size of one sample, is 0 in a lane without a pixel.
struct Example {
  const LaneValues* rows;
  int lanes;
};

// Some examples, and room for all that is computed from them.
struct Batch {
  static constexpr int kSamples = 256;

  // The padding takes a last vector's overrun, and keeps rows out of each other's cache sets.
  struct alignas(64) Row {
    float samples[kSamples + 48];
  };

  explicit Batch(const NetworkSize& network);

  // Takes as many examples as fit from the front of `examples`, and returns the rest.
  std::span<const Example> Load(std::span<const Example> examples);

  // Sets the gradient of the samples' cost.
  void Differentiate(const float* weights, float* gradient);
  // Adds `factor` times the samples' Fisher information to the lower triangle of `curvature`, and
  // of `output_curvature`, which has only the outputs' weights.
  void AddCurvature(const float* weights, float factor, Matrix& curvature,
                    Matrix& output_curvature);

  NetworkSize size;
  int samples = 0;  // those that follow, up to a multiple of kLanes, are all zeros
  // Each parity's signals are its inputs and then the pairs' outputs. `slopes` are those of the
  // cost in each neuron's sum, and `jacobian` those in each weight.
  std::vector<Row> odd, even, target, slopes, jacobian;
};

}  // namespace splaypix::core
