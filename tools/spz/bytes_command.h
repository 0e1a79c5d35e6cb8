// spz bytes: the papers' coders on any file.
#pragma once

#include "tools/spz/options.h"

namespace splaypix::command {

// Returns the exit status.
int RunBytes(const Options& options);

}  // namespace splaypix::command
