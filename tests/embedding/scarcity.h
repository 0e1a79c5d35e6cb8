// This program's operator new, libdeflate's allocator and pthread_create(), which can refuse.
#pragma once

#include <atomic>
#include <cstdint>

namespace splaypix::embedding {

enum class Refusal {
  kNone,
  // The first allocation at each place, which is a calling instruction and a depth of the stack. So
  // a call that is made until it succeeds has failed once at each, and a loop costs only one try.
  kOncePerPlace,
  kAndAllAfter,  // the same, and then every one until `refused` is cleared
};

struct Scarcity {
  std::atomic<Refusal> refusal = Refusal::kNone;
  int sparseness = 1;           // only one place in so many fails
  void (*instead)() = nullptr;  // is called where an allocation would fail
  std::atomic<bool> refused = false;
  std::atomic<int64_t> live_allocations = 0;
  std::atomic<int> threads_left = INT32_MAX, threads_refused = 0;
};

extern Scarcity scarcity;

}  // namespace splaypix::embedding
