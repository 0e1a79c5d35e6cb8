// What gcc and clang offer beyond standard C++, each with a fallback for other compilers. Pragmas
// and [[attributes]] need none, as a compiler ignores those that it does not know.
// SPLAYPIX_STANDARD_ONLY chooses the fallbacks, so that they can be tested.
#pragma once

#include <cstddef>
#include <cstdint>

#if defined(__GNUC__) && !defined(SPLAYPIX_STANDARD_ONLY)
#define SPLAYPIX_GNU_EXTENSIONS 1
#else
#define SPLAYPIX_GNU_EXTENSIONS 0
#endif

// Keeps gcc from unrolling a short loop, after which it would no longer see a vector operation in
// it.
#if SPLAYPIX_GNU_EXTENSIONS && !defined(__clang__)
#define SPLAYPIX_VECTOR_LOOP _Pragma("GCC unroll 1")
#else
#define SPLAYPIX_VECTOR_LOOP
#endif

// For the parts of a pixel's path. Forcing them inline under the sanitizers only slows the build.
#if SPLAYPIX_GNU_EXTENSIONS && defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__)
#define SPLAYPIX_HOT [[gnu::always_inline]]
#define SPLAYPIX_HOT_LAMBDA __attribute__((always_inline))
#else
#define SPLAYPIX_HOT
#define SPLAYPIX_HOT_LAMBDA
#endif

namespace splaypix::core {

// Any address will do, also one past what may be read.
SPLAYPIX_HOT inline void Prefetch([[maybe_unused]] const void* address) {
#if SPLAYPIX_GNU_EXTENSIONS
  __builtin_prefetch(address);
#endif
}

// For a table that is about to be read at random, and may have left the caches.
inline void Prefetch(const void* start, size_t bytes) {
  for (size_t at = 0; at < bytes; at += 64) Prefetch(static_cast<const char*>(start) + at);
}

// Has the value worked out here, and not when it is first used.
SPLAYPIX_HOT inline void ComputeNow([[maybe_unused]] uint64_t& value) {
#if SPLAYPIX_GNU_EXTENSIONS
  asm("" : "+r"(value));
#endif
}

// Has what was stored before this point loaded again after it.
SPLAYPIX_HOT inline void ForgetStoredValues() {
#if SPLAYPIX_GNU_EXTENSIONS
  asm("" ::: "memory");
#endif
}

constexpr uint64_t ReverseBytes(uint64_t value) {
#if SPLAYPIX_GNU_EXTENSIONS
  return __builtin_bswap64(value);
#else
  uint64_t reversed = 0;
  for (int byte = 0; byte < 8; ++byte, value >>= 8) reversed = reversed << 8 | (value & 0xFF);
  return reversed;
#endif
}

}  // namespace splaypix::core
