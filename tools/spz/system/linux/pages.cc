#include "tools/spz/system/pages.h"

#include <sys/mman.h>

namespace splaypix::command {
namespace {

uint8_t* OrNull(void* pages) {
  return pages == MAP_FAILED ? nullptr : static_cast<uint8_t*>(pages);
}

}  // namespace

uint8_t* MapFile(int descriptor, size_t size) {
  return OrNull(mmap(nullptr, size, PROT_READ, MAP_PRIVATE, descriptor, 0));
}

// Remapping grows the buffer without holding two copies.
uint8_t* GrowPages(uint8_t* old, size_t old_size, size_t size) {
  if (old != nullptr) return OrNull(mremap(old, old_size, size, MREMAP_MAYMOVE));
  return OrNull(mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
}

void Unmap(uint8_t* pages, size_t size) { munmap(pages, size); }
void GiveBackPages(uint8_t* pages, size_t size) { madvise(pages, size, MADV_DONTNEED); }

}  // namespace splaypix::command
