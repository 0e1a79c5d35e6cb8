#include "codec/photo/tuning/matrix.h"

#include <algorithm>

#include "codec/base/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/photo/tuning/matrix.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "codec/photo/tuning/float_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::HWY_NAMESPACE {

using namespace floats;

// Both bounds are multiples of kFloatLanes.
HWY_INLINE void SubtractMultiple(float factor, const float* row, int first, int end, float* from) {
  const Vector factors = Splat(factor);
  for (int at = first; at < end; at += kWidth) {
    Put(Get(from + at) - factors * Get(row + at), from + at);
  }
}

// Rounding must not make a pivot vanish or change its sign.
HWY_INLINE float Reciprocal(float pivot) { return 1 / std::max(pivot, 1e-12F); }

// Sweeps each pivot in turn. That keeps the matrix symmetric, so the lower triangle is enough, and
// it ends as the negated inverse.
void SweepAll(Matrix& matrix) {
  const int size = matrix.size();
  std::vector<float> column(matrix.stride());
  for (int pivot = 0; pivot < size; ++pivot) {
    const auto cell = [&](int row) -> float& {
      return matrix[std::max(row, pivot)][std::min(row, pivot)];
    };
    for (int row = 0; row < size; ++row) column[row] = cell(row);
    const float reciprocal = Reciprocal(column[pivot]);
    for (int row = 0; row < size; ++row) {
      const int end = (row / kFloatLanes + 1) * kFloatLanes;
      SubtractMultiple(column[row] * reciprocal, column.data(), 0, end, matrix[row]);
    }
    for (int row = 0; row < size; ++row) cell(row) = column[row] * reciprocal;
    cell(pivot) = -reciprocal;
  }
}

void FactoriseMatrix(Matrix& matrix) {
  for (int pivot = 0; pivot < matrix.size(); ++pivot) {
    float* const above = matrix[pivot];
    const float reciprocal = Reciprocal(above[pivot]);
    for (int row = pivot + 1; row < matrix.size(); ++row) {
      const int first = row / kFloatLanes * kFloatLanes;
      SubtractMultiple(above[row] * reciprocal, above, first, matrix.stride(), matrix[row]);
    }
    for (int column = pivot + 1; column < matrix.size(); ++column) above[column] *= reciprocal;
    above[pivot] = 1 / reciprocal;
  }
}

void MultiplyMatrix(const Matrix& matrix, const float* vector, float* product) {
  std::fill_n(product, matrix.stride(), 0.0F);
  int row = 0;
  for (; row + 4 <= matrix.size(); row += 4) {
    const Vector a = Splat(vector[row]), b = Splat(vector[row + 1]), c = Splat(vector[row + 2]),
                 d = Splat(vector[row + 3]);
    const float* const cells = matrix[row];
    for (int at = 0, stride = matrix.stride(); at < stride; at += kWidth) {
      const Vector sum = (a * Get(cells + at) + b * Get(cells + stride + at)) +
                         (c * Get(cells + 2 * stride + at) + d * Get(cells + 3 * stride + at));
      Put(Get(product + at) + sum, product + at);
    }
  }
  for (; row < matrix.size(); ++row) {
    SubtractMultiple(-vector[row], matrix[row], 0, matrix.stride(), product);
  }
}

}  // namespace splaypix::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splaypix::core {

void Matrix::Mirror() {
  for (int row = 0; row < size_; ++row) {
    for (int column = 0; column < row; ++column) (*this)[column][row] = (*this)[row][column];
  }
}

void Matrix::Invert() {
  SPLAYPIX_DISPATCH(SweepAll)(*this);
  Scale(-1);
  Mirror();
}

void Matrix::Factorise() { SPLAYPIX_DISPATCH(FactoriseMatrix)(*this); }

void Matrix::Multiply(const float* vector, float* product) const {
  SPLAYPIX_DISPATCH(MultiplyMatrix)(*this, vector, product);
}

}  // namespace splaypix::core
#endif
