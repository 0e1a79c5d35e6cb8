#pragma once

#include <cstdint>
#include <span>

#include "codec/base/workers.h"
#include "formats/container/reader.h"

namespace splaypix::command {

// Decodes the file a block at a time. Throws unless it has the description, chunks and frames of
// `images`, and samples that differ from theirs by at most `tolerance`.
void RequireSameImages(const core::SpzReader& file, std::span<const core::Image> images,
                       uint32_t tolerance, core::Workers& workers,
                       const core::Progress& progress = {});

}  // namespace splaypix::command
