// A move-to-front cache (Bentley, Sleator, Tarjan and Wei, 1986) of colours or vectors.
#pragma once

#include <algorithm>
#include <cstring>
#include <vector>

#include "codec/base/assert.h"
#include "codec/drawn/numbers.h"

namespace splaypix::core::drawn {

// Always holds kSize values, zeros at first. The list slides down a buffer, so a push moves
// nothing.
template <typename Value, int kSize>
class RecencyList {
 public:
  const Value& operator[](int rank) const { return buffer_[front_ + rank]; }

  // The first rank below `limit` that holds the value, or -1. `limit` is a multiple of 16.
  int Find(Value value, int limit = kSize) const {
    const Value* list = &buffer_[front_];
    for (int group = 0; group < limit; group += 16) {
      int hits = 0;
      SPLAYPIX_VECTOR_LOOP
      for (int i = 0; i < 16; ++i) hits += list[group + i] == value;
      if (hits != 0) return static_cast<int>(std::find(list + group, list + limit, value) - list);
    }
    return -1;
  }

  Value MoveToFront(int rank) {
    SPLAYPIX_ASSERT(rank >= 0 && rank < kSize);
    Value* list = &buffer_[front_];
    const Value value = list[rank];
    if (rank <= kChunk) {
      // A move of fixed length needs no branch, and what lies before the list does not matter.
      Value moved[kChunk];
      std::memcpy(moved, list + rank - kChunk, sizeof moved);
      std::memcpy(list + rank - kChunk + 1, moved, sizeof moved);
    } else {
      std::copy_backward(list, list + rank, list + rank + 1);
    }
    return list[0] = value;
  }

  // The last value drops out.
  void Push(Value value) {
    if (front_ == kChunk) {
      std::copy_n(&buffer_[kChunk], kSize, &buffer_[kChunk + kSize]);
      front_ = kChunk + kSize;
    }
    buffer_[--front_] = value;
  }

 private:
  static constexpr int kChunk = 128 / sizeof(Value);

  std::vector<Value> buffer_ = std::vector<Value>(kChunk + 2 * kSize);
  int front_ = kChunk + kSize;
};

}  // namespace splaypix::core::drawn
