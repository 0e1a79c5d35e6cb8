#pragma once

#include "formats/container/reader.h"
#include "tools/spz/batch.h"

namespace splaypix::command {

// Gives a damaged animation whole pictures in place of its frames, since a frame that follows a
// lost one has nothing to be drawn on. A lost frame repeats the last picture. Warns of the lost
// frames, and returns their number; where that is 0, `image` just gets its frames as they are
// stored.
size_t SalvageFrames(Task& task, const core::SpzReader& reader, size_t index, core::Image& image);

}  // namespace splaypix::command
