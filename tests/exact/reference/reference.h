// A plain, slow decoder of the exact record. It is written from docs/spec/exact.md, and uses none
// of the library's code. It is meant for records that a writer made, and throws std::runtime_error.
#pragma once

#include <map>

#include "tests/reference/entropy.h"

namespace splaypix::reference {

using Text = std::vector<uint8_t>;

struct ExactImage {
  Picture picture;
  bool indexed = false, interlaced_png = false;
  std::vector<std::pair<std::string, Text>> chunks;
  // Of a band image, whose picture has the bytes of a pixel as its channels.
  int bands = 0;
  bool is_float = false;
};

Text DecodeExactRecord(Data record, std::vector<ExactImage> images);
Text DecodeDeflateStream(Data corrections, const Text& plain);

// "Coded streams". A model is known by its name and what stands in its brackets.
class Models {
 public:
  using Context = std::vector<int64_t>;

  explicit Models(Data data) : in_(data) {}

  int Raw(int bits) { return in_.Bits(bits); }

  bool Bit(const std::string& name, const Context& context = {}) {
    State& state = states_[name][context];
    return state.Learn(in_.Decision(state.chance));
  }

  bool BitUnder(const std::string& name, const Context& context, const std::string& other,
                const Context& other_context = {}) {
    State& parent = states_[other][other_context];
    states_[name].try_emplace(context, State{parent.chance, 3});
    return parent.Learn(Bit(name, context));
  }

  int64_t Number(const std::string& name, const Context& context = {}) {
    const auto own = [&](int64_t width, int64_t value) {
      Context longer = context;
      longer.push_back(width);
      longer.push_back(value);
      return Bit(name, longer);
    };
    int width = 0;
    while (width < 40 && own(width, 0)) ++width;
    int64_t v = std::min(width, 1);
    for (int i = 1; i < width; ++i) v = 2 * v + (v < 8 ? own(width, v) : Raw(1));
    return v;
  }

 private:
  struct State {
    bool Learn(bool yes) {
      const int s = Oct(age + 1);
      chance += yes ? (65535 - chance) >> s : -(chance >> s);
      age = std::min(age + 1, 63);
      return yes;
    }
    int chance = 32768, age = 0;
  };

  RangeDecoder in_;
  std::map<std::string, std::map<Context, State>> states_;
};

}  // namespace splaypix::reference
