// The entropy stage of level max: single letters through Jones's splay arithmetic coder, with one
// tree per plane and Markov state. Where few letters are likely and each is a whole 8-bit value,
// the tree's counts are scaled by the colour memory.
//
// Specification: docs/spec/photo-coder.md, "Stage 1: arithmetic".
#pragma once

#include <memory>

#include "codec/photo/entropy/entropy_stage.h"
#include "codec/photo/models/model.h"

namespace splaypix::core {

std::unique_ptr<EntropyEncoder> MakeArithmeticEncoder(const PhotoModel& model, int channels);
std::unique_ptr<EntropyStage> MakeArithmeticDecoder(const PhotoModel& model, int channels,
                                                    ByteSpan data);

}  // namespace splaypix::core
