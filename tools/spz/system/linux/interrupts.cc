#include "tools/spz/interrupts.h"

#include <unistd.h>

#include <csignal>
#include <thread>
#include <tuple>

#include "tools/spz/options.h"

namespace splaypix::command {
namespace {

constexpr int kFailureSignal = SIGUSR1;

// A thread of its own waits for the signals, because a handler could not take the mutex.
void CleanUpOnSignal(sigset_t signals) {
  int signal = 0;
  if (sigwait(&signals, &signal) != 0) return;
  RemoveTemporariesForGood();
  if (signal != kFailureSignal) {
    if (isatty(STDERR_FILENO) != 0) std::ignore = write(STDERR_FILENO, "\n", 1);
    pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
    std::raise(signal);
  }
  _exit(kExitFailure);
}

void OnMappedFileFailure(int /*signal*/) {
  std::ignore = write(STDERR_FILENO, kMappedFileFailure.data(), kMappedFileFailure.size());
  kill(getpid(), kFailureSignal);
  for (;;) pause();
}

}  // namespace

void HandleInterrupts() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, kFailureSignal);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU}) {
    struct sigaction inherited {};
    sigaction(signal, nullptr, &inherited);
    if (inherited.sa_handler != SIG_IGN) sigaddset(&signals, signal);  // as under nohup
  }
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  try {
    std::thread(CleanUpOnSignal, signals).detach();
    struct sigaction on_failure {};
    on_failure.sa_handler = OnMappedFileFailure;
    sigaction(SIGBUS, &on_failure, nullptr);
  } catch (const std::system_error&) {
    pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);  // With no thread to spare, go without.
  }
}

}  // namespace splaypix::command
