#pragma once

#include <cmath>
#include <cstdint>
#include <random>
#include <utility>
#include <vector>

namespace splaypix::train {

// Seeded draws that are the same with every standard library, as its distributions are not.
class Random {
 public:
  explicit Random(uint64_t seed) : engine_(seed) {}

  size_t Below(size_t bound) { return engine_() % bound; }
  float Uniform(float low, float high) {
    return low + (high - low) * static_cast<float>(engine_() >> 40) / (1 << 24);
  }
  float LogUniform(float low, float high) {
    return std::exp(Uniform(std::log(low), std::log(high)));
  }
  bool Chance(float chance) { return Uniform(0, 1) < chance; }

  // Nearly normal, with a deviation of 1: the sum of four uniform numbers.
  float Normal() {
    const uint64_t bits = engine_();
    const uint64_t sum =
        (bits & 0xFFFF) + (bits >> 16 & 0xFFFF) + (bits >> 32 & 0xFFFF) + (bits >> 48);
    return (static_cast<float>(sum) / 65536 - 2) * 1.732F;
  }

  template <typename T>
  void Shuffle(std::vector<T>& items) {
    for (size_t left = items.size(); left > 1; --left)
      std::swap(items[left - 1], items[Below(left)]);
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace splaypix::train
