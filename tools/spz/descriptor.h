// POSIX file descriptors, with failures as core::Error.
#pragma once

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

inline void WriteAll(int descriptor, core::ByteSpan bytes, const std::string& name) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) ThrowErrno("write", name);
    if (written > 0) bytes = bytes.subspan(written);
  }
}

}  // namespace splaypix::command
