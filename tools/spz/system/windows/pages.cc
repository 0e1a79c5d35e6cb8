#include "tools/spz/system/pages.h"

#include <algorithm>

#include "tools/spz/system/windows/win32.h"

namespace splaypix::command {
namespace {

// The view keeps the mapping alive.
uint8_t* View(HANDLE file, DWORD protection, DWORD access, uint64_t size) {
  const Handle mapping(CreateFileMappingW(file, nullptr, protection, static_cast<DWORD>(size >> 32),
                                          static_cast<DWORD>(size), nullptr));
  return static_cast<uint8_t*>(mapping ? MapViewOfFile(mapping.get(), access, 0, 0, size)
                                       : nullptr);
}

}  // namespace

uint8_t* MapFile(int descriptor, size_t size) {
  return View(HandleOf(descriptor), PAGE_READONLY, FILE_MAP_READ, size);
}

uint8_t* GrowPages(uint8_t* old, size_t old_size, size_t size) {
  uint8_t* const pages = View(INVALID_HANDLE_VALUE, PAGE_READWRITE, FILE_MAP_WRITE, size);
  if (pages != nullptr && old != nullptr) {
    std::copy_n(old, old_size, pages);
    Unmap(old, old_size);
  }
  return pages;
}

void Unmap(uint8_t* pages, size_t /*size*/) { UnmapViewOfFile(pages); }

// Unlocking pages that are not locked takes them out of the working set.
void GiveBackPages(uint8_t* pages, size_t size) { VirtualUnlock(pages, size); }

}  // namespace splaypix::command
