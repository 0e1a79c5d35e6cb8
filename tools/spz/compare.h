#pragma once

#include <cstdint>

#include "codec/base/workers.h"
#include "formats/container/reader.h"

namespace splaypix::command {

// Decodes one of the file's images a block at a time. Throws unless it has the description, chunks
// and frames of `image`, and samples that differ by at most `tolerance`, or in a band image by 0.
void RequireSameImage(const core::SpzReader& file, size_t index, const core::Image& image,
                      uint32_t tolerance, core::Workers& workers,
                      const core::Progress& progress = {});

}  // namespace splaypix::command
