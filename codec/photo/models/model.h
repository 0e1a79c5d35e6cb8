// The trained models that are compiled into the library.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "codec/entropy/word_coder.h"
#include "codec/photo/models/kernel_tables.h"
#include "codec/photo/models/model_data.h"

namespace splaypix::core {

// Immutable, and shared by all threads. What costs time to set up is made on first use.
class PhotoModel {
 public:
  // Throws Fault::kUnsupported for a number that this version does not have.
  static const PhotoModel& Numbered(int number);

  explicit PhotoModel(ModelData data);

  int number() const { return data_.number; }
  int states() const { return states_; }
  const KernelTables& tables() const { return tables_; }

  // The weights of a state's letters, less their RawBits() lowest bits; see LetterPrior.
  std::span<const uint32_t> Prior(int guides, int state) const {
    return data_.priors[guides][Trained(state)].weights;
  }
  int RawBits(int guides, int state) const;

  const WordCoder& Words(int guides, int state) const;

 private:
  // Twice the spread gives the same letters with one more raw bit, so the states above the trained
  // ones borrow from the last trained octave.
  int OctavesAboveTrained(int state) const;
  int Trained(int state) const;

  struct LazyWords {
    std::once_flag made;
    std::unique_ptr<WordCoder> coder;
  };

  ModelData data_;
  int states_ = data_.architecture().States();
  KernelTables tables_;
  mutable std::vector<LazyWords> words_;
};

}  // namespace splaypix::core
