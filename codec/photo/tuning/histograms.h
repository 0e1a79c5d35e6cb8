#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <numbers>
#include <vector>

#include "codec/photo/lanes/lanes.h"
#include "codec/photo/tuning/portable_log.h"

namespace splaypix::core {

// Counts letters by their state, for their entropy.
class Histograms {
 public:
  explicit Histograms(int states) : counts_(states + 1) {}

  void Add(const Step& step) {
    for (int lane = 0; lane < kLanes; ++lane) {
      const int letter = static_cast<uint16_t>(step.letter[lane]);
      ++counts_[step.state[lane]][std::min(letter, kLetters - 1)];
      if (letter >= kLetters) long_bits_ += std::bit_width(static_cast<unsigned>(letter));
    }
  }

  double Nats() const {
    const auto term = [](uint32_t count) { return count == 0 ? 0 : count * PortableLog(count); };
    double nats = static_cast<double>(long_bits_) * std::numbers::ln2;
    for (const auto& state : counts_) {
      uint32_t total = 0;
      for (const uint32_t count : state) {
        total += count;
        nats -= term(count);
      }
      nats += term(total);
    }
    return nats;
  }

 private:
  static constexpr int kLetters = 1024;  // the last stands for all others
  std::vector<std::array<uint32_t, kLetters>> counts_;
  uint64_t long_bits_ = 0;  // about what it takes to tell those apart
};

}  // namespace splaypix::core
