// Trains the changes to one shape's network, and those to its variants' outputs.
//
// It minimises the cost of the block's pixels plus that of the changes under a normal distribution,
// by the natural gradient: each batch's gradient is multiplied by the inverse of the cost's
// curvature, which is measured on a few batches from time to time. The same inverse tells the
// quantiser how exactly each change must be stored.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "codec/photo/models/tuning.h"
#include "codec/photo/tuning/backpropagation.h"
#include "codec/photo/tuning/quantiser.h"
#include "codec/photo/tuning/sample.h"

namespace splaypix::core {

// So many epochs over the examples, with a rate that falls in a line. 1 is the rate that training
// starts at.
struct Passes {
  int epochs;
  float first_rate, last_rate;
};

class ShapeLearner {
 public:
  // `samples` is how many pixels of the block have each variant.
  ShapeLearner(const ModelData& model, int guides, int shape,
               const std::array<float, kVariants>& samples);

  // A round's examples must stay in place until the next round starts, or Finish() has run.
  void StartRound();
  void Add(int variant, Example example) { variants_[variant].examples.push_back(example); }
  // Needed in the first round, and good in some others.
  void MeasureCurvature();
  // Trains on the examples, and sets the shape's changes in `tuning`, finely enough to go on from.
  void Study(const Passes& passes, PlaneTuning& tuning);

  // Sets the changes that pay, and returns the nats that the variants' are expected to save.
  // The learner cannot train on after that.
  float Finish(PlaneTuning& tuning);

 private:
  // Changes to the last of the network's weights.
  struct Part {
    Part() = default;
    Part(float pixels, int weights, float expected)
        : samples(pixels), precision(expected), changes(weights), curvature(weights) {}

    Matrix Covariance(float damping) const;

    float samples = 0;    // none where the block lacks the variant
    float precision = 0;  // of the normal distribution
    std::vector<float> changes;
    Matrix curvature, preconditioner;
    std::vector<Example> examples;
  };

  void SetWeights(const Part& variant);
  void Train(const Passes& passes);
  void Descend(const Batch& batch, Part& part, float rate);
  void Recentre();
  RoundedChanges Round(const Part& part) const;

  NetworkSize size_;
  int number_;
  std::vector<Neuron> neurons_;
  std::vector<float> base_;  // the weights before the changes that are still being trained
  std::vector<float> weights_, gradient_, slope_, step_;
  Part shape_;
  std::array<Part, kVariants> variants_;
  bool measured_ = false;
  Draws draws_;
};

}  // namespace splaypix::core
