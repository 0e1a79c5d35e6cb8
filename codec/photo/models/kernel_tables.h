// A model's neighbourhoods and weights, laid out for the kernels.
//
// Specification: docs/spec/photo-coder.md, "Neighbours".
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "codec/photo/lanes/lanes.h"
#include "codec/photo/models/model_data.h"
#include "codec/photo/models/tuning.h"
#include "curves/neighbourhood.h"

namespace splaypix::core {

// The curve through a tile.
const SquareWalk& TileWalk();

// Copies are cheap: they share all that Tune() has not replaced.
class KernelTables {
 public:
  explicit KernelTables(const ModelData& model);

  // Takes the weights of a model with the same shapes and poses.
  void SetWeights(const ModelData& model);
  // Gives one role the weights of `model`, from which these tables were made, with changes.
  void Tune(int role, const ModelData& model, const PlaneTuning& tuning);

  int number() const { return number_; }

  // The step's shape × kVariants + its variant.
  int VariantAt(int step) const { return variants_[step]; }
  int FilterOctaves(int role) const { return roles_[role]->filter_octaves; }

  // Where a step's neighbours are in a Plane's steps: first the known ones, then those all around.
  // They count in multiples of kTapBytes, the most that an address can scale by for free.
  const uint16_t* Taps(int step) const { return &taps_[step * taps_per_step_]; }
  static constexpr int kTapBytes = 8, kTapStride = sizeof(LaneValues) / kTapBytes;

  // A step's weights, from the start of Architecture::WeightLayout() and from its `value` on: the
  // variants of a shape share its hidden layers, and so their room in the caches. Each weight
  // stands twice, because a processor broadcasts 32 bits more cheaply than 16.
  struct Network {
    const int32_t *hidden, *outputs;
  };
  // Indexed by VariantAt().
  const Network* Networks(int role) const { return roles_[role]->networks.data(); }

 private:
  struct Role {
    std::vector<int32_t> weights;
    std::vector<Network> networks;
    int filter_octaves = 0;
  };
  struct Steps {
    std::vector<uint16_t> taps;
    std::array<uint8_t, kSteps> variants;
  };

  int number_;
  size_t taps_per_step_;
  std::shared_ptr<const Steps> steps_;
  const uint16_t* taps_;
  const uint8_t* variants_;
  std::array<std::shared_ptr<const Role>, kRoles> roles_;
};

}  // namespace splaypix::core
