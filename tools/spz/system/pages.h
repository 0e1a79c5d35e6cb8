// Memory straight from the operating system, which takes room only where it is in use.
#pragma once

#include <cstddef>
#include <cstdint>

namespace splaypix::command {

// The file's first `size` bytes, to read; null where it cannot be mapped.
uint8_t* MapFile(int descriptor, size_t size);

// Moves `old_size` bytes, or none, into `size` bytes to write. Returns null where memory is short,
// and `old` then stays.
uint8_t* GrowPages(uint8_t* old, size_t old_size, size_t size);

void Unmap(uint8_t* pages, size_t size);

// Frees the room of whole pages. Those of a file return when they are next read; others are lost.
void GiveBackPages(uint8_t* pages, size_t size);

}  // namespace splaypix::command
