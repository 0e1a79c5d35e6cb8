// A table of weights that start from the priors and go on learning.
#pragma once

#include <cstdint>
#include <vector>

#include "codec/drawn/priors/priors.h"

namespace splaypix::core::drawn {

// A weight of 1 is 2^kBits, and 64 in the priors.
template <Table kTable, typename Weight, int kBits>
class Weights {
  static constexpr size_t kColumns = ShapeOf(kTable).columns;

 public:
  explicit Weights(const Priors& priors) : lessons_(priors.lessons) {
    const uint8_t* bytes = &priors.bytes[Priors::Row<kTable>(0)];
    for (size_t i = 0; i < weights_.size(); ++i) {
      weights_[i] = static_cast<int8_t>(bytes[i]) * (1 << (kBits - 6));
    }
  }
  Weights(const Weights&) = delete;
  Weights& operator=(const Weights&) = delete;

  // Tells the trainer where the weights ended.
  ~Weights() {
    for (size_t i = 0; lessons_ != nullptr && i < weights_.size(); ++i) {
      lessons_[Priors::Row<kTable>(0) + i].value = weights_[i] >> (kBits - 14);
    }
  }

  Weight* Row(int row) { return &weights_[row * kColumns]; }

  bool training() const { return lessons_ != nullptr; }
  // Only while training.
  void NoteUse(int row, int column) { ++lessons_[Priors::Row<kTable>(row) + column].uses; }

 private:
  Lesson* lessons_;
  std::vector<Weight> weights_ = std::vector<Weight>(ShapeOf(kTable).rows * kColumns);
};

}  // namespace splaypix::core::drawn
