// The entropy stage of the levels fast and default: one stream of words per plane and Markov state.
//
// The decoder expands every stream in bulk, and the lanes then only pull their letters. This keeps
// the splay trees out of the prediction loop. The state after a plane's last, which lanes without a
// pixel have, gets a stream that leads nowhere, so the loops over the lanes need no test.
//
// Specification: docs/spec/photo-coder.md, "Stage 0: words".
#pragma once

#include <memory>

#include "codec/photo/entropy/entropy_stage.h"
#include "codec/photo/models/model.h"

namespace splaypix::core {

std::unique_ptr<EntropyEncoder> MakeWordEncoder(const PhotoModel& model, int channels);

// `pixels` is the number in the slice's tiles.
std::unique_ptr<EntropyStage> MakeWordDecoder(const PhotoModel& model, int channels, size_t pixels,
                                              ByteSpan data);

}  // namespace splaypix::core
