#include "tests/embedding/scarcity.h"

#include <dlfcn.h>
#include <libdeflate.h>
#include <pthread.h>

#include <cerrno>
#include <cstddef>
#include <cstdlib>
#include <new>

namespace splaypix::embedding {

constinit Scarcity scarcity;

namespace {

// Two places that share a flag count as one, which is rare.
constexpr int kPlaceBits = 22;
std::atomic<bool> place_was_met[1 << kPlaceBits];
constinit std::atomic<int> places_met = 0;

bool Refuses(void* caller) {
  if (scarcity.refusal == Refusal::kNone) return false;
  if (scarcity.refusal == Refusal::kAndAllAfter && scarcity.refused) return true;
  const uint64_t place = reinterpret_cast<uintptr_t>(caller) * 1000003 +
                         reinterpret_cast<uintptr_t>(__builtin_frame_address(0));
  if (place_was_met[place * 0x9E3779B97F4A7C15 >> (64 - kPlaceBits)].exchange(true)) return false;
  if (++places_met % scarcity.sparseness != 0) return false;
  if (scarcity.instead != nullptr) return scarcity.instead(), false;
  return scarcity.refused = true;
}

void* Allocate(size_t size, size_t alignment, void* caller) {
  void* memory = nullptr;
  if (Refuses(caller) || posix_memalign(&memory, alignment, size) != 0) return nullptr;
  ++scarcity.live_allocations;
  return memory;
}

void* AllocateOrThrow(size_t size, size_t alignment, void* caller) {
  void* const memory = Allocate(size, alignment, caller);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

void Release(void* memory) {
  if (memory != nullptr) --scarcity.live_allocations;
  std::free(memory);
}

constexpr size_t kUsual = alignof(std::max_align_t);

[[gnu::constructor]] void ServeLibdeflate() {
  libdeflate_set_memory_allocator(
      [](size_t size) { return Allocate(size, kUsual, __builtin_return_address(0)); }, Release);
}

}  // namespace
}  // namespace splaypix::embedding

namespace ours = splaypix::embedding;

// The runtime's other forms call these.
void* operator new(size_t size) {
  return ours::AllocateOrThrow(size, ours::kUsual, __builtin_return_address(0));
}
void* operator new(size_t size, std::align_val_t alignment) {
  return ours::AllocateOrThrow(size, static_cast<size_t>(alignment), __builtin_return_address(0));
}
void operator delete(void* memory) noexcept { ours::Release(memory); }
void operator delete(void* memory, std::align_val_t) noexcept { ours::Release(memory); }

int pthread_create(pthread_t* thread, const pthread_attr_t* attributes, void* (*start)(void*),
                   void* argument) noexcept {
  if (ours::scarcity.threads_left-- <= 0) {
    ++ours::scarcity.threads_refused;
    return EAGAIN;
  }
  const auto real = reinterpret_cast<decltype(&pthread_create)>(dlsym(RTLD_NEXT, "pthread_create"));
  return real(thread, attributes, start, argument);
}
