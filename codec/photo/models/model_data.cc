#include "codec/photo/models/model_data.h"

#include "codec/photo/lanes/lanes.h"
#include "curves/neighbourhood.h"

namespace splaypix::core {

Bytes WriteModelData(const ModelData& model) {
  Bytes out{static_cast<uint8_t>(model.number), static_cast<uint8_t>(model.shapes.size())};
  for (const auto& shape : model.shapes) Append(out, shape);
  for (const Pose pose : model.poses) out.push_back(pose.shape * kOrientations + pose.orientation);
  for (const auto& weights : model.weights) {
    for (const int16_t weight : weights) {
      out.push_back(static_cast<uint8_t>(weight));
      out.push_back(static_cast<uint8_t>(weight >> 8));
    }
  }
  for (const auto& priors : model.priors) {
    for (const LetterPrior& prior : priors) {
      out.push_back(static_cast<uint8_t>(prior.raw_bits));
      out.push_back(static_cast<uint8_t>(prior.weights.size()));
      for (const uint32_t weight : prior.weights) AppendVarint(out, weight);
    }
  }
  return out;
}

ModelData ReadModelData(ByteSpan file) {
  ByteReader in(file);
  ModelData model;
  model.number = in.Byte();
  const Architecture& architecture = model.architecture();
  model.shapes.resize(in.Byte());
  for (auto& shape : model.shapes) {
    const ByteSpan taps = in.Take(architecture.value_taps);
    shape.assign(taps.begin(), taps.end());
  }
  for (const uint8_t pose : in.Take(kSteps)) {
    model.poses.push_back(
        {static_cast<uint8_t>(pose / kOrientations), static_cast<uint8_t>(pose % kOrientations)});
  }
  for (int guides = 0; guides <= kMaxGuides; ++guides) {
    std::vector<int16_t>& weights = model.weights[guides];
    weights.resize(model.shapes.size() * architecture.WeightLayout(guides).size);
    const ByteSpan bytes = in.Take(2 * weights.size());
    for (size_t i = 0; i < weights.size(); ++i) {
      weights[i] = static_cast<int16_t>(bytes[2 * i] | bytes[2 * i + 1] << 8);
    }
  }
  for (auto& priors : model.priors) {
    priors.resize(architecture.TrainedStates());
    for (LetterPrior& prior : priors) {
      prior.raw_bits = in.Byte();
      prior.weights.resize(in.Byte());
      for (uint32_t& weight : prior.weights) weight = static_cast<uint32_t>(in.Varint(UINT32_MAX));
    }
  }
  return model;
}

}  // namespace splaypix::core
