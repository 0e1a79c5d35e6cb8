#include "codec/photo/models/model.h"

#include <algorithm>
#include <utility>

namespace splaypix::core {

// The files in models/, embedded by the build.
std::span<const uint8_t> PhotoModel0();
std::span<const uint8_t> PhotoModel1();
std::span<const uint8_t> PhotoModel2();

namespace {

template <ByteSpan (&kFile)()>
const PhotoModel& Loaded() {
  static const PhotoModel kModel(ReadModelData(kFile()));
  return kModel;
}

}  // namespace

const PhotoModel& PhotoModel::Numbered(int number) {
  switch (number) {
    case 0:
      return Loaded<PhotoModel0>();
    case 1:
      return Loaded<PhotoModel1>();
    case 2:
      return Loaded<PhotoModel2>();
    default:
      throw Error(Fault::kUnsupported, "unknown photo model");
  }
}

PhotoModel::PhotoModel(ModelData data)
    : data_(std::move(data)),
      tables_(data_),
      words_((kMaxGuides + 1) * data_.architecture().TrainedStates()) {}

int PhotoModel::OctavesAboveTrained(int state) const {
  const Architecture& size = data_.architecture();
  return std::max(0, ((state - size.TrainedStates()) >> size.level_bits) + 1);
}

int PhotoModel::Trained(int state) const {
  return state - (OctavesAboveTrained(state) << data_.architecture().level_bits);
}

int PhotoModel::RawBits(int guides, int state) const {
  return std::min(data_.priors[guides][Trained(state)].raw_bits + OctavesAboveTrained(state), 15);
}

const WordCoder& PhotoModel::Words(int guides, int state) const {
  LazyWords& words = words_[Trained(state) * (kMaxGuides + 1) + guides];
  std::call_once(words.made,
                 [&] { words.coder = std::make_unique<WordCoder>(Prior(guides, state)); });
  return *words.coder;
}

}  // namespace splaypix::core
