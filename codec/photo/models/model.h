// The trained models that are compiled into the library, and their tuned copies.
#pragma once

#include <memory>
#include <vector>

#include "codec/base/made_once.h"
#include "codec/entropy/word_coder.h"
#include "codec/photo/models/kernel_tables.h"
#include "codec/photo/models/model_data.h"

namespace splaypix::core {

// Immutable, and shared by all threads. What costs time to set up is made on first use.
class PhotoModel {
 public:
  // Throws Fault::kUnsupported for a number that this version does not have. kTunedModel gives
  // the model that its tunings start from.
  static const PhotoModel& Numbered(int number);

  explicit PhotoModel(ModelData data);
  // Shares with `base` all that the tuning leaves alone.
  PhotoModel(const PhotoModel& base, const Tuning& tuning);

  const ModelData& data() const { return *data_; }
  int states() const { return states_; }
  const KernelTables& tables() const { return tables_; }

  // The weights of a state's letters, less their RawBits() lowest bits; see LetterPrior.
  std::span<const uint32_t> Prior(int role, int state) const {
    return Of(role, state).prior.weights;
  }
  int RawBits(int role, int state) const;

  const WordCoder& Words(int role, int state) const;

  // Twice the spread gives the same letters with one more raw bit, so the states above the trained
  // ones borrow from the last trained octave.
  int OctavesAboveTrained(int state) const;
  int Trained(int state) const;

 private:
  struct Letters {
    explicit Letters(LetterPrior expected) : prior(std::move(expected)) {}
    const LetterPrior prior;
    MadeOnce<WordCoder> coder;
  };

  const Letters& Of(int role, int state) const { return *letters_[role][Trained(state)]; }

  std::shared_ptr<const ModelData> data_;
  int states_ = data_->architecture().States();
  KernelTables tables_;
  std::array<std::vector<std::shared_ptr<Letters>>, kRoles> letters_;  // by trained state
};

}  // namespace splaypix::core
