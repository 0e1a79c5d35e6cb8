#pragma once

#include <optional>

#include "tools/spz/options.h"

namespace splaypix::command {

// Gives nothing where help or the version was asked for, and has been printed. Throws UsageError.
std::optional<Options> ParseCommandLine(int argc, const char* const* argv);

}  // namespace splaypix::command
