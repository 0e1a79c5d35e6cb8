// What the small decoder lacks. Only the sources that cmake/Small.cmake compiles anew
// may ask, in code that no other source has: all other objects are shared with the full libraries.
#pragma once

#include <stdexcept>
#include <string>

namespace splaypix::core {

#ifdef SPLAYPIX_SMALL
constexpr bool kSmall = true;
#else
constexpr bool kSmall = false;
#endif

// It is no Error, as those that are unsupported get blamed on a newer version of the format.
class LeftOut : public std::runtime_error {
 public:
  explicit LeftOut(const std::string& part)
      : std::runtime_error("the file needs " + part + ", which this small decoder lacks") {}
};

[[noreturn]] inline void ThrowMaxLeftOut() { throw LeftOut("level max"); }

}  // namespace splaypix::core
