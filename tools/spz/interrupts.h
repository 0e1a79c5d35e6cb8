// Sees to it that an interrupted run leaves no temporary file.
#pragma once

#include <mutex>
#include <set>
#include <string>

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

}  // namespace splaypix::command
