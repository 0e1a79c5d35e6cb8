// A model's neighbourhoods and weights, laid out for the kernels.
//
// Specification: docs/spec/photo-coder.md, "Neighbours".
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/photo/lanes/lanes.h"
#include "codec/photo/models/model_data.h"
#include "curves/neighbourhood.h"

namespace splaypix::core {

// The curve through a tile.
const SquareWalk& TileWalk();

class KernelTables {
 public:
  explicit KernelTables(const ModelData& model);

  // Takes the weights of a model with the same shapes and poses.
  void SetWeights(const ModelData& model);

  int number() const { return number_; }

  // Where a step's neighbours are in a Plane's steps: first the known ones, then those all around.
  // They count in multiples of kTapBytes, the most that an address can scale by for free.
  const uint16_t* Taps(int step) const { return &taps_[step * taps_per_step_]; }
  static constexpr int kTapBytes = 8, kTapStride = sizeof(LaneValues) / kTapBytes;

  // Each weight stands twice, because a processor broadcasts 32 bits more cheaply than 16.
  const int32_t* Weights(int guides, int step) const {
    return &weights_[guides][poses_[step].shape * network_size_[guides]];
  }

 private:
  int number_;
  size_t taps_per_step_;
  std::vector<Pose> poses_;
  std::vector<uint16_t> taps_;
  std::array<size_t, kMaxGuides + 1> network_size_{};
  std::array<std::vector<int32_t>, kMaxGuides + 1> weights_;
};

}  // namespace splaypix::core
