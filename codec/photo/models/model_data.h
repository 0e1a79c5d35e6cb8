// The trained numbers of one photo model, and their layout in a model file.
//
// Specification: docs/spec/photo-coder.md, "Models".
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/photo/models/architecture.h"

namespace splaypix::core {

struct Pose {
  uint8_t shape = 0, orientation = 0;
};

// The letters expected in one Markov state, less their `raw_bits` lowest bits. The last weight is
// that of all the rarer ones together.
struct LetterPrior {
  static constexpr int kMaxLetters = 40;
  static constexpr int kWeightBits = 20;  // the weights add up to about 2^20

  int raw_bits = 0;
  std::vector<uint32_t> weights;
};

struct ModelData {
  int number = 0;                            // the index into kArchitectures
  std::vector<std::vector<uint8_t>> shapes;  // each has `value_taps` indices into Window()
  std::vector<Pose> poses;                   // by step
  // By the number of guides: a network for each shape, in fractions of 32768.
  std::array<std::vector<int16_t>, kMaxGuides + 1> weights;
  // By the number of guides: a prior for each trained state.
  std::array<std::vector<LetterPrior>, kMaxGuides + 1> priors;

  const Architecture& architecture() const { return kArchitectures.at(number); }
};

Bytes WriteModelData(const ModelData& model);
ModelData ReadModelData(ByteSpan file);

}  // namespace splaypix::core
