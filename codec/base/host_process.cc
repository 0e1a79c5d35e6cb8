#include "codec/base/host_process.h"

#include <atomic>
#include <exception>

#ifdef _WIN32
#include <windows.h>
#endif

namespace splaypix::core {

void StayLoaded() noexcept {
#ifdef _WIN32
  static constinit std::atomic<bool> pinned = false;
  if (pinned.exchange(true)) return;
  HMODULE module = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS,
                     reinterpret_cast<LPCWSTR>(&pinned), &module);
#endif
}

void PrepareThread() noexcept {
  [[maybe_unused]] const volatile int in_flight = std::uncaught_exceptions();
}

}  // namespace splaypix::core
