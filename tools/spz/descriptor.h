// File descriptors, with failures as core::Error.
#pragma once

#include <cerrno>
#include <string>
#include <system_error>
#include <utility>

#include "codec/base/bytes.h"
#include "tools/spz/system/files.h"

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
    return old < 0 || Close(old);
  }

 private:
  int number_;
};

// Returns false, with the cause in errno, where not all could be written.
inline bool TryWriteAll(int descriptor, core::ByteSpan bytes) {
  while (!bytes.empty()) {
    const ptrdiff_t written = WriteSome(descriptor, bytes);
    if (written < 0) return false;
    bytes = bytes.subspan(written);
  }
  return true;
}

inline void WriteAll(int descriptor, core::ByteSpan bytes, const std::string& name) {
  if (!TryWriteAll(descriptor, bytes)) ThrowErrno("write", name);
}

}  // namespace splaypix::command
