#include "codec/photo/tuning/backpropagation.h"

#include <algorithm>

#include "codec/base/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/photo/tuning/backpropagation.cc"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "codec/photo/tuning/float_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::HWY_NAMESPACE {

using namespace floats;
using Row = Batch::Row;

HWY_INLINE int PaddedSamples(const Batch& batch) {
  return (batch.samples + kLanes - 1) / kLanes * kLanes;
}

HWY_INLINE Vector Widen(const int16_t* from) {
  const hn::RebindToSigned<Tag> whole;
  return hn::ConvertTo(Tag(), hn::PromoteTo(whole, hn::Load(hn::Rebind<int16_t, Tag>(), from)));
}

// Appends an example, in units of one sample.
void LoadExample(Batch& batch, const Example& example) {
  const NetworkSize size = batch.size;
  const LaneValues* from = example.rows;
  Vector scales[kLanes / kWidth];
  for (int lane = 0; lane < kLanes; lane += kWidth) {
    const Vector one = Widen(from[size.odd].lanes + lane);
    scales[lane / kWidth] =
        hn::IfThenElseZero(hn::Gt(one, Splat(0)), Splat(1) / hn::Max(one, Splat(1)));
  }
  const int at = batch.samples;
  const auto load = [&](Row* to, int rows) HWY_ATTR {
    for (const Row* const end = to + rows; to < end; ++to, ++from) {
      HWY_UNROLL(4)
      for (int lane = 0; lane < kLanes; lane += kWidth) {
        Put(Widen(from->lanes + lane) * scales[lane / kWidth], to->samples + at + lane);
      }
    }
  };
  load(batch.odd.data(), size.odd);
  load(batch.even.data(), size.even);
  load(batch.target.data(), 1);
}

// Sets the rows of `kNeurons` sums, whose weights follow one another.
template <int kNeurons, int kVectors>
HWY_INLINE void Sum(const float* weights, const Row* in, int inputs, int samples, Row* out) {
  for (int at = 0; at < samples; at += kVectors * kWidth) {
    Vector sums[kNeurons * kVectors];
    HWY_UNROLL(8)
    for (Vector& sum : sums) sum = Splat(0);
    for (int input = 0; input < inputs; ++input) {
      HWY_UNROLL(8)
      for (int k = 0; k < kNeurons * kVectors; ++k) {
        sums[k] += Splat(weights[k / kVectors * inputs + input]) *
                   Get(in[input].samples + at + k % kVectors * kWidth);
      }
    }
    HWY_UNROLL(8)
    for (int k = 0; k < kNeurons * kVectors; ++k) {
      Put(sums[k], out[k / kVectors].samples + at + k % kVectors * kWidth);
    }
  }
}

// Leaves each neuron's sum in its row of `slopes`.
void Forward(Batch& batch, const float* weights) {
  const auto [odd, even, hidden_even, pairs] = batch.size;
  const int samples = PaddedSamples(batch);
  Row* const sums = batch.slopes.data();
  for (int pair = 0; pair < pairs; pair += 4) {
    Sum<4, 2>(weights + pair * odd, batch.odd.data(), odd, samples, sums + pair);
    Sum<4, 2>(weights + pairs * odd + pair * hidden_even, batch.even.data(), hidden_even, samples,
              sums + pairs + pair);
  }
  for (int pair = 0; pair < pairs; ++pair) {
    float* const odd_out = batch.odd[odd + pair].samples;
    float* const even_out = batch.even[even + pair].samples;
    for (int at = 0; at < samples; at += kWidth) {
      const Vector a = Get(sums[pair].samples + at), b = Get(sums[pairs + pair].samples + at);
      const Vector plus = hn::Max(b + a, Splat(0)), minus = hn::Max(b - a, Splat(0));
      Put(plus - minus, odd_out + at);
      Put(plus + minus, even_out + at);
    }
  }
  weights += batch.size.hidden_weights();
  Sum<1, 4>(weights, batch.odd.data(), odd + pairs, samples, sums + 2 * pairs);
  Sum<1, 4>(weights + odd + pairs, batch.even.data(), even + pairs, samples, sums + 2 * pairs + 1);
}

// Given the outputs' slopes, replaces the pairs' sums by theirs.
void Backward(Batch& batch, const float* weights) {
  const auto [odd, even, hidden_even, pairs] = batch.size;
  const int samples = PaddedSamples(batch);
  Row* const rows = batch.slopes.data();
  weights += batch.size.hidden_weights();
  for (int pair = 0; pair < pairs; ++pair) {
    const Vector to_change = Splat(weights[odd + pair]);
    const Vector to_spread = Splat(weights[odd + pairs + even + pair]);
    for (int at = 0; at < samples; at += kWidth) {
      const Vector a = Get(rows[pair].samples + at), b = Get(rows[pairs + pair].samples + at);
      const Vector of_odd = to_change * Get(rows[2 * pairs].samples + at);
      const Vector of_even = to_spread * Get(rows[2 * pairs + 1].samples + at);
      const Vector plus = hn::IfThenElseZero(hn::Gt(b + a, Splat(0)), of_even + of_odd);
      const Vector minus = hn::IfThenElseZero(hn::Gt(b - a, Splat(0)), of_even - of_odd);
      Put(plus - minus, rows[pair].samples + at);
      Put(plus + minus, rows[pairs + pair].samples + at);
    }
  }
}

// The logistic distribution's scale, as the walk makes it of the even output.
HWY_INLINE Vector SpreadOf(Vector output) { return hn::Abs(output) + Splat(1.0F / 32); }

// Replaces the two outputs by the cost's slopes in them.
void SetCostSlopes(Batch& batch) {
  float* const changes = batch.slopes[2 * batch.size.pairs].samples;
  float* const spreads = batch.slopes[2 * batch.size.pairs + 1].samples;
  const float* const targets = batch.target[0].samples;
  const Vector one = Splat(1);
  for (int at = 0, samples = PaddedSamples(batch); at < samples; at += kWidth) {
    const Vector residual = Get(targets + at) - Get(changes + at), distance = hn::Abs(residual);
    const Vector output = Get(spreads + at), width = one / SpreadOf(output);
    // The sample's interval, in spreads, is from `far` to `near`, and its chance the difference of
    // the logistic function there. As a product, that loses no precision where the two are close.
    const Vector near = (Splat(0.5F) - distance) * width, far = near - width;
    const Vector beyond_near = one / (one + Exp(hn::Max(near, Splat(-20))));
    const Vector odds = Exp(hn::Max(far, Splat(-20))), within_far = odds / (one + odds);
    // About width / (e^width - 1).
    const Vector series = (width * Splat(1.0F / 100) + Splat(1.0F / 24)) * width + Splat(1.0F / 6);
    const Vector narrowing = one / ((series * width + Splat(0.5F)) * width + one);
    const Vector chance = (one - beyond_near) * (one - within_far) * width / (width + narrowing);
    // A heavy tail takes the blame for outliers, so that they cannot pull the weights far.
    const Vector tail = Splat(2e-4F) / (distance * distance + Splat(10));
    const Vector scale = width * chance / (chance + tail);
    const Vector pull = (beyond_near - within_far) * scale;
    const Vector widen = (near * beyond_near - far * within_far + narrowing) * scale;
    Put(hn::IfThenElse(hn::Gt(residual, Splat(0)), hn::Neg(pull), pull), changes + at);
    Put(hn::IfThenElse(hn::Lt(output, Splat(0)), hn::Neg(widen), widen), spreads + at);
  }
}

// Replaces the two outputs by the roots of their Fisher information. The spread's has alternating
// signs, which cancels the products of the two, so one outer product serves for both.
void SetFisherSlopes(Batch& batch) {
  static constexpr float kSigns[kFloatLanes] = {1, -1, -1, 1, -1, 1, 1, -1};
  float* const changes = batch.slopes[2 * batch.size.pairs].samples;
  float* const spreads = batch.slopes[2 * batch.size.pairs + 1].samples;
  for (int at = 0, samples = PaddedSamples(batch); at < samples; at += kWidth) {
    const Vector spread = SpreadOf(Get(spreads + at)), square = spread * spread;
    const Vector distance = hn::Abs(Get(batch.target[0].samples + at) - Get(changes + at));
    // A sample six spreads inside its interval stays certain. The other constants fit the
    // information of a rounded logistic variable, averaged over the prediction's fraction.
    const auto in_doubt = hn::Gt(distance + spread * Splat(6), Splat(0.5F));
    const Vector of_change = hn::Sqrt(Splat(1.0F / 3) / (square + Splat(0.027F)));
    const Vector of_spread = hn::Sqrt(Splat(1.43F) / (square + Splat(0.035F)));
    Put(hn::IfThenElseZero(in_doubt, of_change), changes + at);
    Put(hn::IfThenElseZero(in_doubt, of_spread * Get(kSigns + at % kFloatLanes)), spreads + at);
  }
}

// Calls take(i, j, the dot product of left[i] and right[j]) for all i below `kLefts` and j below
// `rights`. Reads up to seven rows beyond the last right one.
template <int kLefts, typename Take>
HWY_INLINE void DotProducts(const Row* left, const Row* right, int rights, int samples,
                            const Take& take) {
  constexpr int kRights = 8 / kLefts;
  for (int first = 0; first < rights; first += kRights) {
    float partial[8 * kFloatLanes], totals[8];
    for (int lane = 0; lane < kFloatLanes; lane += kWidth) {
      Vector sums[8];
      HWY_UNROLL(8)
      for (Vector& sum : sums) sum = Splat(0);
      for (int at = lane; at < samples; at += kFloatLanes) {
        HWY_UNROLL(8)
        for (int k = 0; k < 8; ++k) {
          sums[k] +=
              Get(left[k / kRights].samples + at) * Get(right[first + k % kRights].samples + at);
        }
      }
      HWY_UNROLL(8)
      for (int k = 0; k < 8; ++k) Put(sums[k], partial + k * kFloatLanes + lane);
    }
    SumEachEight(partial, totals);
    HWY_UNROLL(8)
    for (int k = 0; k < 8; ++k) {
      if (first + k % kRights < rights) take(k / kRights, first + k % kRights, totals[k]);
    }
  }
}

void DifferentiateBatch(Batch& batch, const float* weights, float* gradient) {
  Forward(batch, weights);
  SetCostSlopes(batch);
  Backward(batch, weights);
  const NetworkSize size = batch.size;
  const int samples = PaddedSamples(batch);
  const Row* slopes = batch.slopes.data();
  for (const bool odd : {true, false}) {
    const int inputs = odd ? size.odd : size.hidden_even;
    for (int pair = 0; pair < size.pairs; pair += 4, slopes += 4, gradient += 4 * inputs) {
      DotProducts<4>(slopes, odd ? batch.odd.data() : batch.even.data(), inputs, samples,
                     [&](int i, int j, float dot) { gradient[i * inputs + j] = dot; });
    }
  }
  for (const bool odd : {true, false}) {
    const int inputs = (odd ? size.odd : size.even) + size.pairs;
    DotProducts<1>(slopes++, odd ? batch.odd.data() : batch.even.data(), inputs, samples,
                   [&](int, int j, float dot) { gradient[j] = dot; });
    gradient += inputs;
  }
}

void AddBatchCurvature(Batch& batch, const float* weights, float factor, Matrix& curvature,
                       Matrix& output_curvature) {
  Forward(batch, weights);
  SetFisherSlopes(batch);
  Backward(batch, weights);
  const NetworkSize size = batch.size;
  const int samples = PaddedSamples(batch);
  Row* next = batch.jacobian.data();
  const Row* slope = batch.slopes.data();
  const auto add_neuron = [&](const Row* in, int inputs) HWY_ATTR {
    for (const Row* const end = in + inputs; in < end; ++in, ++next) {
      for (int at = 0; at < samples; at += kWidth) {
        Put(Get(slope->samples + at) * Get(in->samples + at), next->samples + at);
      }
    }
    ++slope;
  };
  for (int pair = 0; pair < size.pairs; ++pair) add_neuron(batch.odd.data(), size.odd);
  for (int pair = 0; pair < size.pairs; ++pair) add_neuron(batch.even.data(), size.hidden_even);
  add_neuron(batch.odd.data(), size.odd + size.pairs);
  add_neuron(batch.even.data(), size.even + size.pairs);

  const int count = size.weights(), hidden = size.hidden_weights();
  for (int first = 0; first < count; first += 4) {
    DotProducts<4>(&batch.jacobian[first], batch.jacobian.data(), std::min(first + 4, count),
                   samples, [&](int i, int j, float dot) {
                     if (first + i >= count) return;
                     curvature[first + i][j] += factor * dot;
                     if (j >= hidden)
                       output_curvature[first + i - hidden][j - hidden] += factor * dot;
                   });
  }
}

}  // namespace splaypix::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splaypix::core {

// DotProducts() reads the spare rows, also those of the Jacobian.
Batch::Batch(const NetworkSize& network)
    : size(network),
      odd(size.odd + size.pairs + 7),
      even(size.even + size.pairs + 7),
      target(1),
      slopes(2 * size.pairs + 2) {}

std::span<const Example> Batch::Load(std::span<const Example> examples) {
  const auto load = SPLAYPIX_DISPATCH(LoadExample);
  for (samples = 0; !examples.empty() && samples + examples[0].lanes <= kSamples;) {
    for (int row = 0; examples.size() > 2 && row < size.example_rows(); ++row) {
      hwy::Prefetch(examples[2].rows + row);
    }
    load(*this, examples[0]);
    samples += examples[0].lanes;
    examples = examples.subspan(1);
  }
  if (samples % kLanes == 0) return examples;
  for (std::vector<Row>* rows : {&odd, &even, &target}) {
    for (Row& row : *rows) std::fill_n(row.samples + samples, kLanes, 0.0F);
  }
  return examples;
}

void Batch::Differentiate(const float* weights, float* gradient) {
  SPLAYPIX_DISPATCH(DifferentiateBatch)(*this, weights, gradient);
}

void Batch::AddCurvature(const float* weights, float factor, Matrix& curvature,
                         Matrix& output_curvature) {
  jacobian.resize(size.weights() + 3);
  SPLAYPIX_DISPATCH(AddBatchCurvature)(*this, weights, factor, curvature, output_curvature);
}

}  // namespace splaypix::core
#endif
