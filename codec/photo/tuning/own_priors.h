// Fits the letters' priors to a block.
//
// The splay trees adapt by themselves, so a prior of the block's own pays only in some states, and
// each costs the decoder a dictionary to build. Candidates are therefore tried out on real letters,
// and only the best few of all planes are kept.
#pragma once

#include <cstdint>
#include <vector>

#include "codec/photo/models/model.h"
#include "codec/photo/tuning/sample.h"

namespace splaypix::core {

class OwnPriors {
 public:
  // `pixels` is the number in the block's photo tiles.
  OwnPriors(const PhotoModel& built_in, uint64_t pixels) : built_in_(built_in), pixels_(pixels) {}

  // Tries priors on the letters that the sample has in a plane.
  void Try(const KernelTables& tables, int plane, TileSample& sample);
  void KeepBest(Tuning& tuning);

 private:
  struct Candidate {
    int plane, state;
    StoredPrior prior;
    int64_t saving;  // bytes
  };

  const PhotoModel& built_in_;
  uint64_t pixels_;
  std::vector<Candidate> candidates_;
};

}  // namespace splaypix::core
