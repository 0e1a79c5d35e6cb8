#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "codec/photo/tuning/backpropagation.h"
#include "codec/photo/tuning/portable_log.h"
#include "codec/photo/tuning/quantiser.h"

namespace splaypix::core {
namespace {

TEST(PortableLog, AgreesWithTheLibrary) {
  for (const double x : {1e-9, 0.5, 1.0, 1.01, 1.99, 3.0, 4e9}) {
    EXPECT_NEAR(PortableLog(x), std::log(x), 2e-6) << x;
  }
}

// Neighbouring variables are correlated by `likeness`.
Matrix Correlations(int size, float likeness) {
  Matrix matrix(size);
  for (int row = 0; row < size; ++row) {
    for (int column = 0; column < size; ++column) {
      matrix[row][column] = std::pow(likeness, static_cast<float>(std::abs(row - column)));
    }
  }
  return matrix;
}

TEST(Matrix, TimesItsInverseIsTheIdentity) {
  const Matrix matrix = Correlations(21, 0.9F);
  Matrix inverse = matrix;
  inverse.Invert();
  std::vector<float> product(matrix.stride());
  for (int row = 0; row < matrix.size(); ++row) {
    inverse.Multiply(matrix[row], product.data());
    for (int at = 0; at < matrix.size(); ++at) EXPECT_NEAR(product[at], at == row, 1e-4);
  }
}

TEST(Matrix, FactorsAreConditionalVariancesAndSlopes) {
  Matrix chain = Correlations(11, 0.5F);
  chain.Factorise();
  EXPECT_NEAR(chain[0][0], 1, 1e-6);
  EXPECT_NEAR(chain[8][8], 0.75, 1e-6);
  EXPECT_NEAR(chain[8][10], 0.25, 1e-6);
}

TEST(Quantiser, KeepsOnlyTheChangesThatPay) {
  const Neuron neurons[] = {{0, 1, 4}, {4, 1, 4}};
  const std::vector<float> base(8, 0.75F),
      changes = {0.2F, -0.1F, 0.05F, 0.5F, 1e-3F, 0, 0, -1e-3F};
  Matrix covariance = Correlations(8, 0);
  covariance.Scale(1e-5F);
  const RoundedChanges rounded = Quantise({neurons, base, changes, 200, covariance});
  EXPECT_GT(rounded.stored.exponents[0], 0);
  EXPECT_EQ(rounded.stored.exponents[1], 0);
  EXPECT_NEAR(rounded.weights[0], 0.95, 0.01);
  std::vector<int16_t> weights(8, 24576);
  ApplyChanges(rounded.stored, neurons, weights.data());
  EXPECT_EQ(weights[3], 32767);
  for (size_t at = 0; at < weights.size(); ++at) {
    EXPECT_NEAR(rounded.weights[at] * 32768, weights[at], 0.1);
  }
}

// The cost of one lane, straight from its definition.
double Nats(const NetworkSize& size, const std::vector<LaneValues>& rows, int lane,
            const std::vector<double>& weights) {
  std::vector<double> odd, even, sums;
  for (int row = 0; row < size.odd + size.even; ++row) {
    (row < size.odd ? odd : even).push_back(rows[row][lane] / 64.0);
  }
  const double* next = weights.data();
  const auto dot = [&](const std::vector<double>& signals, int count) {
    double sum = 0;
    for (int at = 0; at < count; ++at) sum += *next++ * signals[at];
    return sum;
  };
  for (int pair = 0; pair < size.pairs; ++pair) sums.push_back(dot(odd, size.odd));
  for (const double a : sums) {
    const double b = dot(even, size.hidden_even);
    odd.push_back(std::max(b + a, 0.0) - std::max(b - a, 0.0));
    even.push_back(std::max(b + a, 0.0) + std::max(b - a, 0.0));
  }
  const double residual = rows.back()[lane] / 64.0 - dot(odd, size.odd + size.pairs);
  const double spread = std::abs(dot(even, size.even + size.pairs)) + 1.0 / 32;
  const auto below = [&](double x) { return 1 / (1 + std::exp(-x / spread)); };
  return -std::log(below(residual + 0.5) - below(residual - 0.5));
}

TEST(Backpropagation, GivesTheGradientOfTheLogisticCost) {
  constexpr int kUsedLanes = 27;
  const NetworkSize size(kArchitectures[kTunableModel], 1);
  std::mt19937 random(1);
  std::vector<LaneValues> rows(size.example_rows());
  for (int row = 0; row < size.example_rows(); ++row) {
    const bool is_even = row >= size.odd && row < size.odd + size.even;
    for (int16_t& signal : rows[row].lanes) {
      signal = static_cast<int16_t>(static_cast<int>(random() % 256) - (is_even ? 0 : 128));
    }
  }
  for (int lane = 0; lane < kLanes; ++lane) rows[size.odd][lane] = lane < kUsedLanes ? 64 : 0;
  std::vector<float> weights(size.weights()), gradient(size.weights());
  for (float& weight : weights) weight = static_cast<float>(random() % 1000) / 5000 - 0.05F;

  Batch batch(size);
  const Example example{rows.data(), kUsedLanes + 2};
  batch.Load({&example, 1});
  batch.Differentiate(weights.data(), gradient.data());
  for (int at = 0; at < size.weights(); ++at) {
    std::vector<double> above(weights.begin(), weights.end()), below = above;
    above[at] += 1e-6;
    below[at] -= 1e-6;
    double slope = 0;
    for (int lane = 0; lane < kUsedLanes; ++lane) {
      slope += (Nats(size, rows, lane, above) - Nats(size, rows, lane, below)) / 2e-6;
    }
    EXPECT_NEAR(gradient[at], slope, 0.01 + 0.01 * std::abs(slope)) << at;
  }
}

}  // namespace
}  // namespace splaypix::core
