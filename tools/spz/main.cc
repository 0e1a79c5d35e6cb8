// spz: converts images to and from Splaypix. docs/command.md is its manual.
#include <exception>

#include "tools/spz/actions.h"
#include "tools/spz/batch.h"
#include "tools/spz/bytes_command.h"
#include "tools/spz/command_line.h"
#include "tools/spz/console.h"
#include "tools/spz/interrupts.h"
#include "tools/spz/system/process.h"

namespace splaypix::command {
namespace {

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
  try {
    std::vector<std::string> arguments = StartProcess(argc, argv);
    std::vector<char*> pointers(arguments.size());
    for (size_t at = 0; at < arguments.size(); ++at) pointers[at] = arguments[at].data();
    const std::optional<Options> options =
        ParseCommandLine(static_cast<int>(pointers.size()), pointers.data());
    return options ? Run(*options) : 0;
  } catch (const UsageError& error) {
    Console(false).Error("", std::string(error.what()) + " (see spz --help)");
    return kExitUsage;
  } catch (const std::exception& failure) {
    Console(false).Error("", Explain(failure));
    return kExitFailure;
  }
}
