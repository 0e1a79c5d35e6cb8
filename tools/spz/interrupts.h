// Sees to it that an interrupted run leaves no temporary file.
#pragma once

#include <mutex>
#include <set>
#include <string>
#include <string_view>

namespace splaypix::command {

// From now on Ctrl-C and its kin delete the temporary files before they end the process, and a
// closed pipe or a file size limit is an ordinary write error. Call it before any thread starts.
void HandleInterrupts();

// The files to delete. Hold the mutex from creating, renaming or deleting one until `paths` agrees.
struct TemporaryFiles {
  std::mutex mutex;
  std::set<std::string> paths;
};
TemporaryFiles& Temporaries();

// For a process that is about to end: the mutex stays locked, so that no new ones appear.
void RemoveTemporariesForGood();

inline constexpr std::string_view kMappedFileFailure =
    "spz: an input was cut short, or its disk failed, while it was being read\n";

}  // namespace splaypix::command
