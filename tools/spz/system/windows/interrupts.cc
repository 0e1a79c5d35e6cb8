#include "tools/spz/interrupts.h"

#include "formats/other_formats/common/text.h"
#include "tools/spz/descriptor.h"
#include "tools/spz/options.h"
#include "tools/spz/system/windows/win32.h"

namespace splaypix::command {
namespace {

// It runs on a thread of its own. The default handler then ends the process.
BOOL WINAPI OnInterrupt(DWORD /*event*/) {
  RemoveTemporariesForGood();
  return FALSE;
}

LONG WINAPI OnException(EXCEPTION_POINTERS* exception) {
  if (exception->ExceptionRecord->ExceptionCode == EXCEPTION_IN_PAGE_ERROR) {
    TryWriteAll(kStandardError, core::BytesOf(kMappedFileFailure));
    RemoveTemporariesForGood();
    TerminateProcess(GetCurrentProcess(), kExitFailure);
  }
  return EXCEPTION_CONTINUE_SEARCH;
}

}  // namespace

void HandleInterrupts() {
  SetConsoleCtrlHandler(OnInterrupt, TRUE);
  AddVectoredExceptionHandler(0, OnException);
}

}  // namespace splaypix::command
