// Fits the model of level default to one block. See docs/training.md, "Tuning to an image".
//
// The planes are tuned one after another, so that each has its guides as the decoder will have
// them. A round walks a sample of the tiles, and each shape then trains on the steps that it met.
// The sample is bounded, and with it the time and the memory that a block takes.
//
// The result is the same for any number of threads, and on every instruction set.
#pragma once

#include "codec/base/level.h"
#include "codec/base/workers.h"
#include "codec/photo/models/tuning.h"
#include "codec/photo/tuning/sample.h"

namespace splaypix::core {

Tuning TunePhotoModel(const PhotoTiles& tiles, const BlockProgress& progress, Workers& workers);

}  // namespace splaypix::core
