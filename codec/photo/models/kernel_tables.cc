#include "codec/photo/models/kernel_tables.h"

namespace splaypix::core {

const SquareWalk& TileWalk() {
  static const SquareWalk kWalk(kTileSide);
  return kWalk;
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
  const size_t size = model.architecture().WeightLayout(guides).size;
  const std::vector<Neuron> neurons = NeuronsOf(model.architecture(), guides);
  Role& tables = roles_[role];
  // The shapes' networks, and after them those of the variants that differ.
  std::vector<int16_t> networks = model.weights[guides];
  for (size_t shape = 0; shape < tuning.shapes.size(); ++shape) {
    ApplyChanges(tuning.shapes[shape], neurons, &networks[shape * size]);
  }
  for (size_t variant = 0; variant < tuning.variants.size(); ++variant) {
    const size_t of_shape = variant / kVariants * size, own = networks.size();
    const bool differs = !tuning.variants[variant].exponents.empty();
    tables.starts[variant] = static_cast<uint32_t>(differs ? own : of_shape);
    if (!differs) continue;
    networks.resize(own + size);
    std::copy_n(&networks[of_shape], size, &networks[own]);
    ApplyChanges(tuning.variants[variant], neurons, &networks[own]);
  }

  const auto doubled = std::make_shared<std::vector<int32_t>>(networks.size());
  std::transform(networks.begin(), networks.end(), doubled->begin(), [](int16_t weight) {
    return static_cast<int32_t>(static_cast<uint16_t>(weight) * 0x10001U);
  });
  tables.owner = doubled;
  tables.weights = doubled->data();
  tables.filter_octaves = tuning.filter_rate - PlaneTuning::kBuiltInFilterRate;
}

}  // namespace splaypix::core
