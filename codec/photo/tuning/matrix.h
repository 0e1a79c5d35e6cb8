// The little linear algebra that tuning needs. The results are the same on every instruction set.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace splaypix::core {

inline constexpr int kFloatLanes = 8;

// Square and symmetric, at first all zeros. Zeros pad its rows to a multiple of kFloatLanes.
class Matrix {
 public:
  explicit Matrix(int size = 0)
      : size_(size),
        stride_((size + kFloatLanes - 1) / kFloatLanes * kFloatLanes),
        cells_(static_cast<size_t>(size) * stride_) {}

  int size() const { return size_; }
  int stride() const { return stride_; }
  float* operator[](int row) { return &cells_[static_cast<size_t>(row) * stride_]; }
  const float* operator[](int row) const { return &cells_[static_cast<size_t>(row) * stride_]; }

  void Scale(float factor) {
    for (float& cell : cells_) cell *= factor;
  }
  // Copies the lower triangle to the upper one.
  void Mirror();

  // These two need a matrix that is positive definite.
  void Invert();
  // Turns a covariance into U and D of its factors Uᵀ D U. Cell (i, i) is then the variance of
  // variable i given the earlier ones, and (i, j) for a later j is how j moves along with it.
  void Factorise();

  // `product` has stride() places.
  void Multiply(const float* vector, float* product) const;

 private:
  int size_, stride_;
  std::vector<float> cells_;
};

}  // namespace splaypix::core
