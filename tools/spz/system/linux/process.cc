#include "tools/spz/system/process.h"

#include <fcntl.h>
#include <unistd.h>

namespace splaypix::command {

std::vector<std::string> StartProcess(int argc, char** argv) {
  // Were standard error closed, an output file would get its number, and the warnings with it.
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // Opened the wrong way round, so that using it still fails.
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
  return {argv, argv + argc};
}

uint64_t ProcessNumber() { return getpid(); }

}  // namespace splaypix::command
