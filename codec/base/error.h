#pragma once

#include <stdexcept>
#include <string>

namespace splaypix::core {

enum class Fault {
  kInvalidArgument,  // the caller asked for something impossible
  kWrongFormat,      // not a file of the kind that this reader handles
  kDamaged,          // truncated, or breaks its format's rules
  kUnsupported,      // valid, but not something that this version reads or writes
  kLimit,            // past a stated limit
  kCancelled,
  kIo,
};

// The one exception that our code throws. The message is a lower-case sentence without the file's
// name, which only the caller knows.
class Error : public std::runtime_error {
 public:
  Error(Fault fault, const std::string& message) : std::runtime_error(message), fault_(fault) {}
  Fault fault() const { return fault_; }

 private:
  Fault fault_;
};

[[noreturn]] inline void ThrowDamaged(const char* what) { throw Error(Fault::kDamaged, what); }

}  // namespace splaypix::core
