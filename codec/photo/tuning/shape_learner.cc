#include "codec/photo/tuning/shape_learner.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace splaypix::core {
namespace {

// The changes are expected to have standard deviations of 0.07, and those of variants 0.04. These
// and the rest are the middle of wide ranges that do equally well.
constexpr float kShapePrecision = 200, kVariantPrecision = 700;
// The share of a full Newton step that the first batch takes.
constexpr float kFirstRate = 0.06F;
// Added to the curvature, per sample, for pairs that were idle while it was measured.
constexpr float kDamping = 0.002F;
// The curvature is measured on so many examples of a shape, and some more of each variant.
constexpr float kMeasuredExamples = 32, kMoreOfEachVariant = 3;

// Also turns a NaN into a number.
float Within(float value, float low, float high) { return std::min(high, std::max(low, value)); }

Changes Finely(std::span<const float> changes, size_t neurons) {
  constexpr uint8_t kExponent = 3;  // units of 2^-13
  Changes fine{std::vector(neurons, kExponent), {}};
  for (const float change : changes)
    fine.multiples.push_back(static_cast<int16_t>(Within(change, -3, 3) * 8192));
  return fine;
}

Changes UnlessNone(Changes changes) {
  const auto is_changed = [](uint8_t exponent) { return exponent != 0; };
  if (std::none_of(changes.exponents.begin(), changes.exponents.end(), is_changed)) return {};
  return changes;
}

}  // namespace

Matrix ShapeLearner::Part::Covariance(float damping) const {
  Matrix matrix = curvature;
  for (int at = 0; at < matrix.size(); ++at) {
    // The share of the diagonal keeps the inverse within the reach of single precision.
    matrix[at][at] += matrix[at][at] * 1e-4F + precision + damping * samples;
  }
  matrix.Invert();
  return matrix;
}

ShapeLearner::ShapeLearner(const ModelData& model, int guides, int shape,
                           const std::array<float, kVariants>& samples)
    : size_(model.architecture(), guides),
      number_(shape),
      neurons_(NeuronsOf(model.architecture(), guides)),
      shape_(0, size_.weights(), kShapePrecision),
      draws_(shape) {
  const int16_t* const built_in = &model.weights[guides][size_t{1} * shape * size_.weights()];
  for (const auto [first, stride, inputs] : neurons_) {
    for (int input = 0; input < inputs; ++input) {
      base_.push_back(static_cast<float>(built_in[first + input * stride]) / 32768);
    }
  }
  weights_ = gradient_ = slope_ = step_ = std::vector<float>(base_.size() + kFloatLanes);
  for (int variant = 0; variant < kVariants; ++variant) {
    if (samples[variant] == 0) continue;
    variants_[variant] = Part(samples[variant], size_.output_weights(), kVariantPrecision);
    shape_.samples += samples[variant];
  }
}

void ShapeLearner::StartRound() {
  for (Part& variant : variants_) variant.examples.clear();
}

void ShapeLearner::SetWeights(const Part& variant) {
  std::copy(base_.begin(), base_.end(), weights_.begin());
  for (const std::vector<float>* changes : {&std::as_const(shape_).changes, &variant.changes}) {
    float* weight = &weights_[base_.size() - changes->size()];
    for (const float change : *changes) *weight++ += change;
  }
}

void ShapeLearner::MeasureCurvature() {
  Batch batch(size_);
  const float kept = std::exchange(measured_, true) ? 0.5F : 0;
  shape_.curvature.Scale(kept);
  for (Part& variant : variants_) {
    variant.curvature.Scale(kept);
    draws_.Shuffle(variant.examples);
    const auto wanted = static_cast<size_t>(kMeasuredExamples * variant.samples / shape_.samples +
                                            kMoreOfEachVariant);
    std::span<const Example> examples(variant.examples);
    examples = examples.first(std::min(wanted, examples.size()));
    float measured = 0;
    for (const Example& example : examples) measured += static_cast<float>(example.lanes);
    SetWeights(variant);
    while (!examples.empty()) {
      examples = batch.Load(examples);
      batch.AddCurvature(weights_.data(), (1 - kept) * variant.samples / measured, shape_.curvature,
                         variant.curvature);
    }
  }
  shape_.preconditioner = shape_.Covariance(kDamping);
  for (Part& variant : variants_) variant.preconditioner = variant.Covariance(kDamping);
}

void ShapeLearner::Descend(const Batch& batch, Part& part, float rate) {
  const size_t count = part.changes.size(), first = base_.size() - count;
  const float batches = part.samples / Batch::kSamples;
  const float precision = part.precision * static_cast<float>(batch.samples) / Batch::kSamples;
  for (size_t at = 0; at < count; ++at) {
    slope_[at] = batches * gradient_[first + at] + precision * part.changes[at];
  }
  part.preconditioner.Multiply(slope_.data(), step_.data());
  // A batch that the measured curvature did not foresee must not throw the weights far.
  float square = 0;
  for (size_t at = 0; at < count; ++at) square += slope_[at] * step_[at];
  const float usual = batches * static_cast<float>(count);
  if (square > usual) rate *= std::sqrt(usual / square);
  for (size_t at = 0; at < count; ++at) {
    float& weight = weights_[first + at];
    const float moved = Within(weight - rate * step_[at], -1, 1);
    part.changes[at] += moved - weight;
    weight = moved;
  }
}

// What the variants have in common is cheaper to store once.
void ShapeLearner::Recentre() {
  const size_t count = size_.output_weights();
  for (size_t at = 0; at < count; ++at) {
    float mean = 0;
    for (const Part& variant : variants_) {
      if (variant.samples > 0) mean += variant.changes[at] * variant.samples / shape_.samples;
    }
    const float base = base_[base_.size() - count + at];
    float& common = shape_.changes[shape_.changes.size() - count + at];
    mean = Within(base + common + mean, -1, 1) - base - common;
    common += mean;
    for (Part& variant : variants_) {
      if (variant.samples > 0) variant.changes[at] -= mean;
    }
  }
}

void ShapeLearner::Train(const Passes& passes) {
  Batch batch(size_);
  std::vector<std::pair<Part*, std::span<const Example>>> batches;
  for (Part& variant : variants_) {
    int lanes = 1;
    for (const Example& example : variant.examples) lanes = std::max(lanes, example.lanes);
    const size_t count = variant.examples.size(), most = Batch::kSamples / lanes;
    for (size_t piece = 0, pieces = (count + most - 1) / most; piece < pieces; ++piece) {
      const size_t first = piece * count / pieces, end = (piece + 1) * count / pieces;
      batches.emplace_back(&variant, std::span(variant.examples).subspan(first, end - first));
    }
  }
  const auto steps = static_cast<float>(passes.epochs * batches.size());
  float rate = passes.first_rate;
  for (int epoch = 0; epoch < passes.epochs; ++epoch) {
    for (Part& variant : variants_) draws_.Shuffle(variant.examples);
    draws_.Shuffle(batches);
    for (const auto& [variant, examples] : batches) {
      batch.Load(examples);
      SetWeights(*variant);
      batch.Differentiate(weights_.data(), gradient_.data());
      Descend(batch, shape_, kFirstRate * rate);
      Descend(batch, *variant, kFirstRate * rate);
      rate += (passes.last_rate - passes.first_rate) / steps;
    }
    Recentre();
  }
}

void ShapeLearner::Study(const Passes& passes, PlaneTuning& tuning) {
  Train(passes);
  tuning.shapes[number_] = Finely(shape_.changes, neurons_.size());
  for (int variant = 0; variant < kVariants; ++variant) {
    if (variants_[variant].samples == 0) continue;
    tuning.variants[number_ * kVariants + variant] =
        Finely(variants_[variant].changes, kOutputNeurons);
  }
}

RoundedChanges ShapeLearner::Round(const Part& part) const {
  const bool is_whole = part.changes.size() == base_.size();
  return Quantise({.neurons = std::span(neurons_).last(is_whole ? neurons_.size() : kOutputNeurons),
                   .base = std::span(base_).last(part.changes.size()),
                   .changes = part.changes,
                   .precision = part.precision,
                   .covariance = part.Covariance(0)});
}

// The cost is not quite the quadratic that the quantiser takes it for. So after the hidden layer is
// rounded, the outputs train on.
float ShapeLearner::Finish(PlaneTuning& tuning) {
  const int hidden = size_.hidden_weights(), outputs = size_.output_weights();
  RoundedChanges whole = Round(shape_);
  Part last(shape_.samples, outputs, shape_.precision);
  for (int row = 0; row < outputs; ++row) {
    std::copy_n(shape_.curvature[hidden + row] + hidden, outputs, last.curvature[row]);
    last.changes[row] = whole.weights[hidden + row] - base_[hidden + row];
  }
  shape_ = std::move(last);
  std::copy_n(whole.weights.begin(), hidden, base_.begin());
  shape_.preconditioner = shape_.Covariance(kDamping);
  Train({.epochs = 2, .first_rate = 1, .last_rate = 0});

  const RoundedChanges common = Round(shape_);
  std::copy(common.weights.begin(), common.weights.end(), base_.begin() + hidden);
  std::copy(common.stored.multiples.begin(), common.stored.multiples.end(),
            whole.stored.multiples.begin() + hidden);
  std::copy(common.stored.exponents.begin(), common.stored.exponents.end(),
            whole.stored.exponents.end() - kOutputNeurons);
  tuning.shapes[number_] = UnlessNone(std::move(whole.stored));

  float saving = 0;
  for (int variant = 0; variant < kVariants; ++variant) {
    if (variants_[variant].samples == 0) continue;
    RoundedChanges own = Round(variants_[variant]);
    tuning.variants[number_ * kVariants + variant] = UnlessNone(std::move(own.stored));
    saving += own.saving;
  }
  return saving;
}

}  // namespace splaypix::core
