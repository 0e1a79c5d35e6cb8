#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "codec/base/bytes.h"
#include "tools/spz/descriptor.h"

namespace splaypix::command {

// The bytes of a file, a pipe or standard input ("-"). A large file is mapped, so that only the
// parts in use take memory.
class InputFile {
 public:
  // `check_start` sees the first bytes of a long stream, and may throw to save reading the rest.
  explicit InputFile(const std::string& path, void (*check_start)(core::ByteSpan) = nullptr);

  core::ByteSpan bytes() const { return {memory_.get(), size_}; }
  int descriptor() const { return file_.get(); }
  const FileStatus& status() const { return status_; }

  // Whether this is a regular file that was opened by name, and so has a date and permissions.
  bool is_named_file() const { return path_ != "-" && status_.is_file(); }

  // Gives back the memory of the bytes before `offset`, which must not be read again.
  void Discard(size_t offset);

  // Gives back the memory of a mapped file's bytes. They return when they are next read.
  void Shed() const;

  // Whether the file has been written to, or its name given to another, since it was opened.
  bool HasChanged() const;

 private:
  struct Unmapper {
    size_t size;
    void operator()(uint8_t* memory) const;
  };

  void ReadAll(void (*check_start)(core::ByteSpan));
  void Reserve(size_t capacity);

  std::string path_;
  Descriptor file_;
  FileStatus status_;
  std::unique_ptr<uint8_t, Unmapper> memory_;
  size_t size_ = 0, discarded_ = 0;
  bool mapped_ = false;
};

}  // namespace splaypix::command
