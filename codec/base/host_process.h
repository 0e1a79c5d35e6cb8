// What the library does so as not to harm the process that it is in. See also made_once.h.
#pragma once

namespace splaypix::core {

// The tables of made_once.h are never freed, so each unloading of our code would leak them. This
// keeps it loaded on Windows. On ELF systems the linker's `-z nodelete` does so.
void StayLoaded() noexcept;

// Comes before a thread's work. A C++ runtime that was loaded with dlopen() allocates a thread's
// record of exceptions on first use, and aborts if it cannot. That must not wait for a bad_alloc.
void PrepareThread() noexcept;

}  // namespace splaypix::core
