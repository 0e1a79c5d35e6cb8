// POSIX file descriptors, with failures as core::Error.
#pragma once

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <string>
#include <system_error>
#include <utility>

#include "codec/base/bytes.h"

namespace splaypix::command {

// Says what could not be done, and the cause that errno gives.
[[noreturn]] inline void ThrowErrno(const char* action, const std::string& object) {
  const std::string cause = std::generic_category().message(errno);
  throw core::Error(core::Fault::kIo,
                    std::string("cannot ") + action + " " + object + ": " + cause);
}

class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { Reset(); }

  int get() const { return number_; }
  bool is_open() const { return number_ >= 0; }

  // Takes another descriptor. Returns false where closing the old one failed.
  bool Reset(int number = -1) {
    const int old = std::exchange(number_, number);
    return old < 0 || close(old) == 0;
  }

 private:
  int number_;
};

// After a failed read or write: whether to try again. Waits for a non-blocking descriptor to be
// ready for `event`.
inline bool ShouldRetry(int descriptor, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd wanted{descriptor, event, 0};
  return poll(&wanted, 1, -1) >= 0 || errno == EINTR;
}

// Returns false, with the cause in errno, where not all could be written.
inline bool TryWriteAll(int descriptor, core::ByteSpan bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && !ShouldRetry(descriptor, POLLOUT)) return false;
    if (written > 0) bytes = bytes.subspan(written);
  }
  return true;
}

inline void WriteAll(int descriptor, core::ByteSpan bytes, const std::string& name) {
  if (!TryWriteAll(descriptor, bytes)) ThrowErrno("write", name);
}

}  // namespace splaypix::command
