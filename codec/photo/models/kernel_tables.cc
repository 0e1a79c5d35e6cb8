#include "codec/photo/models/kernel_tables.h"

#include <algorithm>
#include <utility>

#include "codec/base/made_once.h"

namespace splaypix::core {
namespace {

int32_t Doubled(int16_t weight) {
  return static_cast<int32_t>(static_cast<uint16_t>(weight) * 0x10001U);
}

}  // namespace

const SquareWalk& TileWalk() {
  return Immortal([] { return SquareWalk(kTileSide); });
}

KernelTables::KernelTables(const ModelData& model) : number_(model.number) {
  const Architecture& architecture = model.architecture();
  const SquareWalk& walk = TileWalk();
  const auto& window = Window();

  taps_per_step_ = architecture.value_taps + architecture.guide_value_taps;
  const auto steps = std::make_shared<Steps>();
  steps->taps.reserve(taps_per_step_ * kSteps);
  for (int step = 0; step < kSteps; ++step) {
    const auto [shape, orientation] = model.poses[step];
    steps->variants[step] = shape * kVariants + VariantOf(model.poses[step], walk.PointAt(step));
    for (const uint8_t place : model.shapes[shape]) {
      steps->taps.push_back(kTapStride * walk.KnownStep(step, Orient(window[place], orientation)));
    }
    for (int place = 0; place < architecture.guide_value_taps; ++place) {
      const int ring = walk.ClampedStep(step, Orient(window[place], orientation));
      steps->taps.push_back(kTapStride * (ring < step + architecture.guide_reach ? ring : step));
    }
  }
  steps_ = steps;
  taps_ = steps->taps.data();
  variants_ = steps->variants.data();
  SetWeights(model);
}

void KernelTables::SetWeights(const ModelData& model) {
  const PlaneTuning unchanged(model);
  for (int guides = 0; guides <= kMaxGuides; ++guides) Tune(guides, model, unchanged);
  roles_[kAlphaRole] = roles_[0];
}

void KernelTables::Tune(int role, const ModelData& model, const PlaneTuning& tuning) {
  const int guides = GuidesOfRole(role);
  const Architecture::Layout at = model.architecture().WeightLayout(guides);
  const std::vector<Neuron> neurons = NeuronsOf(model.architecture(), guides);
  const auto differs = [](const Changes& changes) { return !changes.exponents.empty(); };
  const size_t variants = std::count_if(tuning.variants.begin(), tuning.variants.end(), differs);
  const auto tables = std::make_shared<Role>();
  tables->weights.resize(model.weights[guides].size() + variants * (at.size - at.value));
  tables->networks.reserve(tuning.variants.size());
  tables->filter_octaves = tuning.filter_rate - PlaneTuning::kBuiltInFilterRate;

  int32_t* next = tables->weights.data();
  const auto append = [&](std::span<const int16_t> weights) {
    return std::exchange(next, std::transform(weights.begin(), weights.end(), next, Doubled));
  };
  std::vector<int16_t> of_shape, of_variant;
  for (size_t shape = 0; shape < tuning.shapes.size(); ++shape) {
    const int16_t* const built_in = &model.weights[guides][shape * at.size];
    of_shape.assign(built_in, built_in + at.size);
    ApplyChanges(tuning.shapes[shape], neurons, of_shape.data());
    const int32_t* const common = append(of_shape);
    for (const Changes& changes :
         std::span(tuning.variants).subspan(shape * kVariants, kVariants)) {
      tables->networks.push_back({common, common + at.value});
      if (!differs(changes)) continue;
      of_variant = of_shape;
      ApplyChanges(changes, neurons, of_variant.data());
      tables->networks.back().outputs = append(std::span(of_variant).subspan(at.value));
    }
  }
  roles_[role] = tables;
}

}  // namespace splaypix::core
