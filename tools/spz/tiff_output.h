#pragma once

#include <functional>
#include <span>

#include "formats/container/writer.h"
#include "tools/spz/spz_input.h"

namespace splaypix::command {

// Writes some images of a file as the pages of a TIFF, and the pictures of an animation as further
// pages. `decode` gives the image at a place in `chosen`, cut to the region that was asked for.
void WriteAsTiff(Task& task, const SpzInput& input, std::span<const size_t> chosen,
                 const std::function<core::Image(size_t)>& decode, const core::ByteSink& sink);

}  // namespace splaypix::command
