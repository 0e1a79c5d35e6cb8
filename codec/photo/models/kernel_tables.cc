#include "codec/photo/models/kernel_tables.h"

namespace splaypix::core {

const SquareWalk& TileWalk() {
  static const SquareWalk kWalk(kTileSide);
  return kWalk;
}

KernelTables::KernelTables(const ModelData& model) : number_(model.number), poses_(model.poses) {
  const Architecture& architecture = model.architecture();
  const SquareWalk& walk = TileWalk();
  const auto& window = Window();

  taps_per_step_ = architecture.value_taps + architecture.guide_value_taps;
  taps_.reserve(taps_per_step_ * kSteps);
  for (int step = 0; step < kSteps; ++step) {
    const auto [shape, orientation] = poses_[step];
    for (const uint8_t place : model.shapes[shape]) {
      taps_.push_back(kTapStride * walk.KnownStep(step, Orient(window[place], orientation)));
    }
    for (int place = 0; place < architecture.guide_value_taps; ++place) {
      const int ring = walk.ClampedStep(step, Orient(window[place], orientation));
      taps_.push_back(kTapStride * (ring < step + architecture.guide_reach ? ring : step));
    }
  }
  SetWeights(model);
}

void KernelTables::SetWeights(const ModelData& model) {
  for (int guides = 0; guides <= kMaxGuides; ++guides) {
    network_size_[guides] = model.architecture().WeightLayout(guides).size;
    weights_[guides].resize(model.weights[guides].size());
    std::transform(model.weights[guides].begin(), model.weights[guides].end(),
                   weights_[guides].begin(), [](int16_t weight) {
                     return static_cast<int32_t>(static_cast<uint16_t>(weight) * 0x10001U);
                   });
  }
}

}  // namespace splaypix::core
