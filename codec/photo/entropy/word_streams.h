// The entropy stage of the levels fast and default: one stream of words per plane and Markov state.
//
// The decoder expands every stream in bulk, and the lanes then only pull their letters. This keeps
// the splay trees out of the prediction loop. The state after a plane's last, which lanes without a
// pixel have, gets a stream that leads nowhere, so the loops over the lanes need no test.
#pragma once

#include <memory>

#include "codec/photo/entropy/entropy_stage.h"
#include "codec/photo/models/model.h"

namespace splaypix::core {

std::unique_ptr<UnitEncoder> MakeWordEncoder(const PhotoModel& model, int channels);

// `pixels` is the number in the unit's tiles.
std::unique_ptr<UnitPort> MakeWordDecoder(const PhotoModel& model, int channels, size_t pixels,
                                          ByteSpan data);

}  // namespace splaypix::core
