// The subcommands that work on images. Each returns the exit status.
#pragma once

#include "tools/spz/options.h"

namespace splaypix::command {

int RunEncode(const Options& options);
int RunDecode(const Options& options);
int RunVerify(const Options& options);
int RunInfo(const Options& options);

}  // namespace splaypix::command
