#include "tools/spz/input_file.h"

#include <algorithm>
#include <new>

#include "tools/spz/system/pages.h"

namespace splaypix::command {
namespace {

// A multiple of every page size.
constexpr size_t kStep = 1 << 20;

// A smaller file is copied, which is as quick and turns a disk's failure into an ordinary error.
constexpr size_t kMapFrom = 8 * kStep;

}  // namespace

void InputFile::Unmapper::operator()(uint8_t* memory) const { Unmap(memory, size); }

InputFile::InputFile(const std::string& path, void (*check_start)(core::ByteSpan))
    : path_(path), file_(path == "-" ? Duplicate(kStandardInput) : OpenToRead(path)) {
  const std::optional<FileStatus> status = file_.is_open() ? StatusOf(file_.get()) : std::nullopt;
  if (!status) ThrowErrno("open", "it");
  status_ = *status;
  if (status_.is_file() && status_.size >= kMapFrom && IsAtStart(file_.get())) {
    uint8_t* const memory = MapFile(file_.get(), status_.size);
    mapped_ = memory != nullptr;
    if (mapped_) memory_ = {memory, Unmapper{status_.size}}, size_ = status_.size;
  }
  if (!mapped_) ReadAll(check_start);
}

void InputFile::ReadAll(void (*check_start)(core::ByteSpan)) {
  Reserve(status_.is_file() ? status_.size + 1 : kStep);
  for (;;) {
    if (size_ == memory_.get_deleter().size) {
      if (size_ == kStep && check_start != nullptr) check_start(bytes());
      Reserve(size_ + std::max(size_ / 2, kStep));
    }
    const ptrdiff_t got =
        ReadSome(file_.get(), {memory_.get() + size_, memory_.get_deleter().size - size_});
    if (got == 0) return;
    if (got < 0) ThrowErrno("read", "it");
    size_ += got;
  }
}

void InputFile::Reserve(size_t capacity) {
  uint8_t* const memory = GrowPages(memory_.get(), memory_.get_deleter().size, capacity);
  if (memory == nullptr) throw std::bad_alloc();
  std::ignore = memory_.release();
  memory_ = {memory, Unmapper{capacity}};
}

void InputFile::Discard(size_t offset) {
  const size_t end = std::min(offset, size_) / kStep * kStep;
  if (end <= discarded_) return;
  if (discarded_ == 0) Shed();  // A reader may have looked through all of the file first.
  GiveBackPages(memory_.get() + discarded_, end - discarded_);
  discarded_ = end;
}

void InputFile::Shed() const {
  if (mapped_) GiveBackPages(memory_.get(), size_);
}

bool InputFile::HasChanged() const {
  if (!is_named_file()) return false;
  const std::optional<FileStatus> now = StatusOf(path_);
  return !now || now->id != status_.id || now->size != status_.size ||
         now->modified != status_.modified;
}

}  // namespace splaypix::command
