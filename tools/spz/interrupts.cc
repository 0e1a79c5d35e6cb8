#include "tools/spz/interrupts.h"

#include "tools/spz/system/files.h"

namespace splaypix::command {

TemporaryFiles& Temporaries() {
  static auto* const files = new TemporaryFiles;  // outlives main(), as an interrupt may
  return *files;
}

void RemoveTemporariesForGood() {
  Temporaries().mutex.lock();
  for (const std::string& path : Temporaries().paths) RemoveFile(path);
}

}  // namespace splaypix::command
