#include "tools/spz/input_file.h"

#include <fcntl.h>
#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace splaypix::command {
namespace {

// A multiple of every page size.
constexpr size_t kStep = 1 << 20;

// A smaller file is copied, which is as quick and turns a disk's failure into an ordinary error.
constexpr size_t kMapFrom = 8 * kStep;

bool SameState(const struct stat& a, const struct stat& b) {
  return a.st_dev == b.st_dev && a.st_ino == b.st_ino && a.st_size == b.st_size &&
         a.st_mtim.tv_sec == b.st_mtim.tv_sec && a.st_mtim.tv_nsec == b.st_mtim.tv_nsec;
}

}  // namespace

void InputFile::Unmap::operator()(uint8_t* memory) const { munmap(memory, size); }

InputFile::InputFile(const std::string& path, void (*check_start)(core::ByteSpan))
    : path_(path),
      file_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_NOCTTY)) {
  if (!file_.is_open() || fstat(file_.get(), &status_) != 0) ThrowErrno("open", "it");
  const auto size = static_cast<size_t>(status_.st_size);
  if (S_ISREG(status_.st_mode) && size >= kMapFrom && lseek(file_.get(), 0, SEEK_CUR) == 0) {
    void* memory = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file_.get(), 0);
    mapped_ = memory != MAP_FAILED;
    if (mapped_) memory_ = {static_cast<uint8_t*>(memory), Unmap{size}}, size_ = size;
  }
  if (!mapped_) ReadAll(check_start);
}

void InputFile::ReadAll(void (*check_start)(core::ByteSpan)) {
  Reserve(S_ISREG(status_.st_mode) ? status_.st_size + 1 : kStep);
  for (;;) {
    if (size_ == memory_.get_deleter().size) {
      if (size_ == kStep && check_start != nullptr) check_start(bytes());
      Reserve(size_ + std::max(size_ / 2, kStep));
    }
    const ssize_t got =
        read(file_.get(), memory_.get() + size_, memory_.get_deleter().size - size_);
    if (got == 0) return;
    if (got < 0 && !ShouldRetry(file_.get(), POLLIN)) ThrowErrno("read", "it");
    if (got > 0) size_ += got;
  }
}

// Remapping grows the buffer without holding two copies.
void InputFile::Reserve(size_t capacity) {
  void* memory =
      memory_ ? mremap(memory_.get(), memory_.get_deleter().size, capacity, MREMAP_MAYMOVE)
              : mmap(nullptr, capacity, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  std::ignore = memory_.release();
  memory_ = {static_cast<uint8_t*>(memory), Unmap{capacity}};
}

void InputFile::Discard(size_t offset) {
  const size_t end = std::min(offset, size_) / kStep * kStep;
  if (end <= discarded_) return;
  if (discarded_ == 0) Shed();  // A reader may have looked through all of the file first.
  madvise(memory_.get() + discarded_, end - discarded_, MADV_DONTNEED);
  discarded_ = end;
}

void InputFile::Shed() const {
  if (mapped_) madvise(memory_.get(), size_, MADV_DONTNEED);
}

bool InputFile::HasChanged() const {
  struct stat now {};
  return is_named_file() && (stat(path_.c_str(), &now) != 0 || !SameState(now, status_));
}

}  // namespace splaypix::command
