#include "tools/spz/system/process.h"

#include <new>

#include "tools/spz/system/files.h"
#include "tools/spz/system/windows/win32.h"

// The C library's own splitting of the command line, which no header declares.
extern "C" int __wgetmainargs(int* count, wchar_t*** arguments, wchar_t*** environment,
                              int expands_wildcards, int* new_mode);

namespace splaypix::command {

// `argv` is in the system's code page, which lacks most characters.
std::vector<std::string> StartProcess(int /*argc*/, char** /*argv*/) {
  const HANDLE errors = HandleOf(kStandardError);
  if (DWORD mode = 0; GetConsoleMode(errors, &mode) != FALSE) {
    SetConsoleMode(errors, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);  // for the progress bar
  }
  int count = 0, new_mode = 0;
  wchar_t **wide = nullptr, **environment = nullptr;
  if (__wgetmainargs(&count, &wide, &environment, 1, &new_mode) < 0) throw std::bad_alloc();
  std::vector<std::string> arguments;
  for (const wchar_t* argument : std::span(wide, count)) arguments.push_back(Utf8(argument));
  return arguments;
}

uint64_t ProcessNumber() { return GetCurrentProcessId(); }

}  // namespace splaypix::command
