#include "tools/train/gradient.h"

#include <algorithm>
#include <cmath>
#include <memory>

#include "codec/base/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/train/gradient.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace splaypix::train::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, 16>;
using Vector = hn::Vec<Tag>;
constexpr int kWidth = static_cast<int>(hn::MaxLanes(Tag()));
constexpr int kBatch = kExamplesPerBatch * core::kLanes;
constexpr int kStrip = core::Architecture::kPairsAtOnce;

// One signal over the batch. The padding keeps neighbouring signals out of each other's cache sets.
struct alignas(64) Signal {
  Vector Get(int at) const { return hn::Load(Tag(), values + at); }
  void Put(Vector vector, int at) { hn::Store(vector, Tag(), values + at); }
  float values[kBatch + 16];
};

HWY_INLINE Vector Splat(float value) { return hn::Set(Tag(), value); }

// The signals of one parity: the inputs, then the hidden layers.
struct Side {
  Signal signal[core::kMaxSignals], slope[core::kMaxSignals];
  Signal sum[core::kMaxSignals];  // of a hidden pair, before the ReLUs
  Signal output, output_slope;
};

// out[j] (+)= Σ weight(j, k) × in[k], for a multiple of kStrip outputs.
template <typename Weight>
HWY_INLINE void Multiply(const Signal* in, int inputs, Signal* out, int outputs, bool accumulate,
                         const Weight& weight) {
  for (int at = 0; at < kBatch; at += 2 * kWidth) {
    for (int first = 0; first < outputs; first += kStrip) {
      Vector sums[kStrip][2];
      for (int j = 0; j < kStrip; ++j) {
        for (int v = 0; v < 2; ++v) {
          sums[j][v] = accumulate ? out[first + j].Get(at + v * kWidth) : Splat(0);
        }
      }
      for (int k = 0; k < inputs; ++k) {
        for (int j = 0; j < kStrip; ++j) {
          for (int v = 0; v < 2; ++v) {
            sums[j][v] =
                hn::MulAdd(Splat(weight(first, j, k)), in[k].Get(at + v * kWidth), sums[j][v]);
          }
        }
      }
      for (int j = 0; j < kStrip; ++j) {
        for (int v = 0; v < 2; ++v) out[first + j].Put(sums[j][v], at + v * kWidth);
      }
    }
  }
}

HWY_INLINE float Total(Vector vector) { return hn::GetLane(hn::SumOfLanes(Tag(), vector)); }

// One parity's half of a layer: `pairs` outputs from `out` on, and `inputs` signals from `first`
// on.
struct Matrix {
  void Forward() const {
    Multiply(side.signal + first, inputs, side.sum + out, pairs, false,
             [&](int strip, int j, int k) { return weights[strip * inputs + k * kStrip + j]; });
  }

  // Expects the slopes of the sums in the place of those of the pairs' signals.
  void Backward() const {
    const Signal* const slopes = side.slope + out;
    for (int strip = 0; strip < pairs; strip += kStrip) {
      for (int k = 0; k < inputs; k += 2) {
        const Signal* const in[2] = {&side.signal[first + k],
                                     &side.signal[first + std::min(k + 1, inputs - 1)]};
        Vector sums[2][kStrip] = {};
        for (int at = 0; at < kBatch; at += kWidth) {
          for (int j = 0; j < kStrip; ++j) {
            for (int v = 0; v < 2; ++v) {
              sums[v][j] = hn::MulAdd(slopes[strip + j].Get(at), in[v]->Get(at), sums[v][j]);
            }
          }
        }
        for (int v = 0; v < 2; ++v) {
          float* const place = gradient + strip * inputs + std::min(k + v, inputs - 1) * kStrip;
          for (int j = 0; j < kStrip; ++j) place[j] = Total(sums[v][j]);
        }
      }
    }
    if (first == 0) return;  // Nothing lies before the network's inputs.
    Multiply(slopes, pairs, side.slope + first, inputs, true, [&](int strip, int j, unsigned k) {
      return weights[k / kStrip * kStrip * inputs + (strip + j) * kStrip + k % kStrip];
    });
  }

  Side& side;
  int first, inputs, out, pairs;
  const float* weights;
  float* gradient;
};

struct Layer {
  void Forward() const {
    odd.Forward();
    even.Forward();
    ForEachPair([&](int o, int e, int at, Vector a, Vector b) {
      const Vector plus = hn::Max(b + a, Splat(0)), minus = hn::Max(b - a, Splat(0));
      odd.side.signal[o].Put(plus - minus, at);
      even.side.signal[e].Put(plus + minus, at);
    });
  }

  void Backward() const {
    ForEachPair([&](int o, int e, int at, Vector a, Vector b) {
      const Vector of_odd = odd.side.slope[o].Get(at), of_even = even.side.slope[e].Get(at);
      const Vector plus = hn::IfThenElseZero(hn::Gt(b + a, Splat(0)), of_even + of_odd);
      const Vector minus = hn::IfThenElseZero(hn::Gt(b - a, Splat(0)), of_even - of_odd);
      odd.side.slope[o].Put(plus - minus, at);
      even.side.slope[e].Put(plus + minus, at);
    });
    odd.Backward();
    even.Backward();
  }

  template <typename Visit>
  HWY_INLINE void ForEachPair(const Visit& visit) const {
    for (int pair = 0; pair < odd.pairs; ++pair) {
      const int o = odd.out + pair, e = even.out + pair;
      for (int at = 0; at < kBatch; at += kWidth) {
        visit(o, e, at, odd.side.sum[o].Get(at), even.side.sum[e].Get(at));
      }
    }
  }

  Matrix odd, even;
};

// The value or the spread: a sum over all signals of one parity.
struct Output {
  void Forward() const {
    for (int at = 0; at < kBatch; at += 4 * kWidth) {
      Vector sums[4] = {};
      for (int k = 0; k < signals; ++k) {
        for (int v = 0; v < 4; ++v) {
          sums[v] = hn::MulAdd(Splat(weights[k]), side.signal[k].Get(at + v * kWidth), sums[v]);
        }
      }
      for (int v = 0; v < 4; ++v) side.output.Put(sums[v], at + v * kWidth);
    }
  }

  void Backward() const {
    for (int k = 0; k < signals; ++k) {
      const Vector weight = Splat(weights[k]);
      Vector sums[4] = {};
      for (int at = 0; at < kBatch; at += 4 * kWidth) {
        for (int v = 0; v < 4; ++v) {
          const Vector slope = side.output_slope.Get(at + v * kWidth);
          sums[v] = hn::MulAdd(slope, side.signal[k].Get(at + v * kWidth), sums[v]);
          if (k >= inputs) side.slope[k].Put(slope * weight, at + v * kWidth);
        }
      }
      gradient[k] = Total(sums[0] + sums[1] + sums[2] + sums[3]);
    }
  }

  Side& side;
  int inputs, signals;
  const float* weights;
  float* gradient;
};

HWY_INLINE Vector Sigmoid(Vector x) {
  return Splat(1) / (Splat(1) + hn::Exp(Tag(), hn::Neg(hn::Clamp(x, Splat(-30), Splat(30)))));
}

// Sets the slopes of both outputs, and returns the mean cost in bits.
float Loss(const Signal& target, Side& odd, Side& even) {
  Vector nats = Splat(0);
  for (int at = 0; at < kBatch; at += kWidth) {
    const Vector residual = target.Get(at) - odd.output.Get(at), distance = hn::Abs(residual);
    const Vector sharpness = Splat(1) / (hn::Abs(even.output.Get(at)) + Splat(1.0F / 32));
    const Vector near = (Splat(0.5F) - distance) * sharpness, far = near - sharpness;
    const Vector upper = Sigmoid(near), lower = Sigmoid(far);
    // A heavy tail, so that outliers cannot pull the weights far.
    const Vector tail = Splat(2e-4F) / hn::MulAdd(distance, distance, Splat(10));
    const Vector chance = upper - lower + tail, scale = sharpness / chance;
    const Vector near_density = upper * (Splat(1) - upper),
                 far_density = lower * (Splat(1) - lower);
    const Vector pull = (near_density - far_density) * scale;
    const Vector widen = (near_density * near - far_density * far) * scale;
    odd.output_slope.Put(hn::IfThenElse(hn::Gt(residual, Splat(0)), hn::Neg(pull), pull), at);
    even.output_slope.Put(
        hn::IfThenElse(hn::Lt(even.output.Get(at), Splat(0)), hn::Neg(widen), widen), at);
    nats -= hn::Log(Tag(), chance);
  }
  return Total(nats) / (kBatch * std::log(2.0F));
}

void Adam(Learner& learner, const float* gradient, float rate) {
  constexpr float kMomentumKept = 0.9F, kVarianceKept = 0.995F;
  const auto steps = static_cast<float>(++learner.steps);
  const float size =
      rate * std::sqrt(1 - std::pow(kVarianceKept, steps)) / (1 - std::pow(kMomentumKept, steps));
  float* HWY_RESTRICT const weights = learner.weights.data();
  float* HWY_RESTRICT const momentum = learner.momentum.data();
  float* HWY_RESTRICT const variance = learner.variance.data();
  for (size_t i = 0, count = learner.weights.size(); i < count; ++i) {
    // The trace of a slope keeps a dead neuron's averages from sinking into slow denormal numbers.
    const float slope = gradient[i] + 1e-9F;
    momentum[i] += (1 - kMomentumKept) * (slope - momentum[i]);
    variance[i] += (1 - kVarianceKept) * (slope * slope - variance[i]);
    const float moved = weights[i] - size * momentum[i] / (std::sqrt(variance[i]) + 1e-3F);
    weights[i] = std::min(std::max(moved, -1.0F), 1.0F);
  }
}

void Widen(std::span<const core::LaneValues* const> examples, int first_row, int rows,
           Signal* out) {
  for (int example = 0; example < kExamplesPerBatch; ++example) {
    for (int row = 0; row < rows; ++row) {
      for (int lane = 0; lane < core::kLanes; ++lane) {
        out[row].values[example * core::kLanes + lane] =
            examples[example][first_row + row][lane] * (1.0F / (1 << core::kFractionBits));
      }
    }
  }
}

float Descend(Learner& learner, std::span<const core::LaneValues* const> examples, float rate) {
  thread_local const auto sides = std::make_unique<Side[]>(2);
  Side &odd = sides[0], &even = sides[1];
  const core::Architecture& size = learner.architecture;
  const auto at = size.WeightLayout(learner.guides);
  const int odd_inputs = size.OddInputs(learner.guides);
  const int even_inputs = size.EvenInputs(learner.guides);
  std::vector<float> gradient(at.size);
  const float* const w = learner.weights.data();
  float* const g = gradient.data();

  const int first = size.FirstPairs(learner.guides), second = size.second_pairs;
  const Layer layers[] = {
      {{odd, 0, odd_inputs, odd_inputs, first, w + at.first_odd, g + at.first_odd},
       {even, 0, size.HiddenEvens(learner.guides), even_inputs, first, w + at.first_even,
        g + at.first_even}},
      {{odd, odd_inputs, first, odd_inputs + first, second, w + at.second_odd, g + at.second_odd},
       {even, even_inputs, first, even_inputs + first, second, w + at.second_even,
        g + at.second_even}}};
  const Output outputs[] = {
      {odd, odd_inputs, odd_inputs + first + second, w + at.value, g + at.value},
      {even, even_inputs, even_inputs + first + second, w + at.spread, g + at.spread}};

  Signal target;
  Widen(examples, 0, odd_inputs, odd.signal);
  Widen(examples, odd_inputs, even_inputs, even.signal);
  Widen(examples, odd_inputs + even_inputs, 1, &target);
  for (const Layer& layer : layers) layer.Forward();
  for (const Output& output : outputs) output.Forward();
  const float bits = Loss(target, odd, even);
  for (const Output& output : outputs) output.Backward();
  if (second > 0) layers[1].Backward();
  layers[0].Backward();
  Adam(learner, g, rate);
  return bits;
}

}  // namespace splaypix::train::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splaypix::train {

float DescendOnce(Learner& learner, std::span<const core::LaneValues* const> examples, float rate) {
  return SPLAYPIX_DISPATCH(Descend)(learner, examples, rate);
}

}  // namespace splaypix::train
#endif
