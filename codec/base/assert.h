// Invariants of our own code, checked in the sanitizer and debug builds. What a file can break is
// tested in every build, and throws.
#pragma once

#ifdef SPLAYPIX_ASSERTIONS

#include <cstdio>
#include <cstdlib>

namespace splaypix::core {

[[noreturn]] inline void FailAssertion(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: assertion failed: %s\n", file, line, condition);
  std::abort();
}

}  // namespace splaypix::core

#define SPLAYPIX_ASSERT(condition) \
  ((condition) ? void() : splaypix::core::FailAssertion(#condition, __FILE__, __LINE__))

#else

#define SPLAYPIX_ASSERT(condition) void(sizeof(!(condition)))

#endif
