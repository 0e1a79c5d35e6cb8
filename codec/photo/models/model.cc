#include "codec/photo/models/model.h"

#include <algorithm>
#include <utility>

namespace splaypix::core {

// The files in models/, embedded by the build.
std::span<const uint8_t> PhotoModel0();
std::span<const uint8_t> PhotoModel1();
std::span<const uint8_t> PhotoModel2();
std::span<const uint8_t> PhotoModel4();

namespace {

template <ByteSpan (&kFile)()>
const PhotoModel& Loaded() {
  return Immortal([] { return PhotoModel(ReadModelData(kFile())); });
}

}  // namespace

const PhotoModel& PhotoModel::Numbered(int number) {
  switch (number) {
    case 0:
      return Loaded<PhotoModel0>();
    case kTunableModel:
    case kTunedModel:
      return Loaded<PhotoModel1>();
    case 2:
      return Loaded<PhotoModel2>();
    case 4:
      return Loaded<PhotoModel4>();
    default:
      throw Error(Fault::kUnsupported, "unknown photo model");
  }
}

PhotoModel::PhotoModel(ModelData data)
    : data_(std::make_shared<ModelData>(std::move(data))), tables_(*data_) {
  for (int guides = 0; guides <= kMaxGuides; ++guides) {
    for (const LetterPrior& prior : data_->priors[guides]) {
      letters_[guides].push_back(std::make_shared<Letters>(prior));
    }
  }
  letters_[kAlphaRole] = letters_[0];
}

PhotoModel::PhotoModel(const PhotoModel& base, const Tuning& tuning) : PhotoModel(base) {
  const int channels = static_cast<int>(tuning.size());
  for (int plane = 0; plane < channels; ++plane) {
    const int role = RoleOf(channels, plane);
    tables_.Tune(role, *data_, tuning[plane]);
    for (size_t state = 0; state < letters_[role].size(); ++state) {
      const StoredPrior& own = tuning[plane].priors[state];
      if (!own.levels.empty()) letters_[role][state] = std::make_shared<Letters>(own.Expand());
    }
  }
}

int PhotoModel::OctavesAboveTrained(int state) const {
  const Architecture& size = data_->architecture();
  return std::max(0, ((state - size.TrainedStates()) >> size.level_bits) + 1);
}

int PhotoModel::Trained(int state) const {
  return state - (OctavesAboveTrained(state) << data_->architecture().level_bits);
}

int PhotoModel::RawBits(int role, int state) const {
  return std::min(Of(role, state).prior.raw_bits + OctavesAboveTrained(state), 15);
}

const WordCoder& PhotoModel::Words(int role, int state) const {
  const Letters& letters = Of(role, state);
  return letters.coder.Get([&] { return WordCoder(letters.prior.weights); });
}

}  // namespace splaypix::core
