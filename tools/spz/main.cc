// spz: converts images to and from Splaypix. docs/command.md is its manual.
#include <fcntl.h>
#include <unistd.h>

#include <exception>

#include "tools/spz/actions.h"
#include "tools/spz/batch.h"
#include "tools/spz/bytes_command.h"
#include "tools/spz/command_line.h"
#include "tools/spz/console.h"
#include "tools/spz/interrupts.h"

namespace splaypix::command {
namespace {

// Were standard error closed, an output file would get its number, and the warnings with it.
void OccupyClosedStandardStreams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // Opened the wrong way round, so that using it still fails.
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

int Run(const Options& options) {
  HandleInterrupts();
  switch (options.action) {
    case Action::kEncode:
      return RunEncode(options);
    case Action::kDecode:
      return RunDecode(options);
    case Action::kInfo:
      return RunInfo(options);
    case Action::kVerify:
      return RunVerify(options);
    case Action::kBytes:
      return RunBytes(options);
  }
  return kExitUsage;
}

}  // namespace
}  // namespace splaypix::command

int main(int argc, char** argv) {
  using namespace splaypix::command;
  OccupyClosedStandardStreams();
  try {
    const std::optional<Options> options = ParseCommandLine(argc, argv);
    return options ? Run(*options) : 0;
  } catch (const UsageError& error) {
    Console(false).Error("", std::string(error.what()) + " (see spz --help)");
    return kExitUsage;
  } catch (const std::exception& failure) {
    Console(false).Error("", Explain(failure));
    return kExitFailure;
  }
}
