#include "tools/spz/output_file.h"

#include <fcntl.h>

#include <array>
#include <atomic>
#include <cstdio>
#include <filesystem>
#include <set>

#include "tools/spz/attributes.h"
#include "tools/spz/interrupts.h"
#include "tools/spz/options.h"

namespace splaypix::command {
namespace {

namespace fs = std::filesystem;

// Files are known by device and inode, which sees through links and case-blind file systems.
// Guarded by the mutex of Temporaries().
std::set<std::pair<dev_t, ino_t>>& ProtectedFiles() {
  static std::set<std::pair<dev_t, ino_t>> files;
  return files;
}

void ProtectWhileLocked(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) == 0) ProtectedFiles().emplace(status.st_dev, status.st_ino);
}

[[noreturn]] void Refuse(const std::string& message) {
  throw core::Error(core::Fault::kIo, message);
}

bool IsStandardOutput(const std::string& path) {
  return path == kStandardStream || path == "/dev/stdout";
}

bool CheckMayCreateWhileLocked(const std::string& path, bool force) {
  struct stat status {};
  if (lstat(path.c_str(), &status) != 0) {
    if (errno != ENOENT) ThrowErrno("create", path);
    return false;
  }
  if (!S_ISREG(status.st_mode) && !S_ISLNK(status.st_mode)) {
    Refuse(path + " exists and is not a file");
  }
  stat(path.c_str(), &status);
  if (ProtectedFiles().contains({status.st_dev, status.st_ino})) {
    Refuse(path + " is an input or another output of this run, and is not overwritten");
  }
  if (!force) Refuse(path + " exists already; --force overwrites it");
  return true;
}

std::string TemporaryBeside(const std::string& path) {
  static std::atomic<unsigned> count = 0;
  return fs::path(path).replace_filename(std::string(".spz-") + std::to_string(getpid()) + "-" +
                                         std::to_string(count++) + ".tmp");
}

// The folders above it are synced too, where they can be, as they may be just as new.
void SyncFolderOf(const std::string& path) {
  const auto sync = [](const fs::path& folder) {
    const Descriptor opened(open(folder.c_str(), O_RDONLY | O_DIRECTORY));
    return opened.is_open() && (fsync(opened.get()) == 0 || errno == EINVAL);
  };
  fs::path folder = fs::absolute(path).parent_path();
  if (!sync(folder)) ThrowErrno("sync the folder of", path);
  while (folder.has_relative_path()) sync(folder = folder.parent_path());
}

}  // namespace

void ProtectFromOverwriting(const std::string& path) {
  const std::lock_guard lock(Temporaries().mutex);
  ProtectWhileLocked(path);
}

bool IsProtected(const std::string& path) {
  const std::lock_guard lock(Temporaries().mutex);
  struct stat status {};
  return stat(path.c_str(), &status) == 0 &&
         ProtectedFiles().contains({status.st_dev, status.st_ino});
}

bool IsStream(const std::string& path) {
  if (IsStandardOutput(path)) return true;
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return false;
  return S_ISFIFO(status.st_mode) || S_ISCHR(status.st_mode) || path == "/dev/stderr" ||
         path.starts_with("/dev/fd/") || path.starts_with("/proc/self/fd/");
}

bool CheckMayCreate(const std::string& path, bool force) {
  const std::lock_guard lock(Temporaries().mutex);
  return CheckMayCreateWhileLocked(path, force);
}

bool CreateHardLink(const std::string& file, const std::string& path, bool force) {
  {
    const std::lock_guard lock(Temporaries().mutex);
    const std::string name = CheckMayCreateWhileLocked(path, force) ? TemporaryBeside(path) : path;
    if (linkat(AT_FDCWD, file.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0)
      return false;
    if (name != path && std::rename(name.c_str(), path.c_str()) != 0) {
      unlink(name.c_str());
      return false;
    }
  }
  SyncFolderOf(path);
  return true;
}

InputFile ReadFromDisk(const std::string& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY));
  if (!file.is_open() || (fsync(file.get()) != 0 && errno != EINVAL)) ThrowErrno("read", path);
  posix_fadvise(file.get(), 0, 0, POSIX_FADV_DONTNEED);
  SyncFolderOf(path);
  return InputFile(path);
}

OutputFile::OutputFile(std::string path, bool force, const InputFile& source, mode_t allowed)
    : path_(std::move(path)), name_(path_), force_(force), allowed_(allowed), source_(source) {
  if (IsStandardOutput(path_)) {
    name_ = "standard output";
    file_.Reset(dup(STDOUT_FILENO));
  } else if (IsStream(path_)) {
    file_.Reset(open(path_.c_str(), O_WRONLY | O_APPEND | O_NOCTTY));
  } else {
    CreateTemporary();
  }
  if (!file_.is_open()) ThrowErrno("open", name_);
  if (is_stream() && !force && isatty(file_.get()) != 0) {
    Refuse("binary data is not written to a terminal; name a file with -o, or use --force");
  }
}

OutputFile::~OutputFile() {
  if (is_stream() || committed_) return;
  const std::lock_guard lock(Temporaries().mutex);
  unlink(temporary_.c_str());
  Temporaries().paths.erase(temporary_);
}

void OutputFile::CreateTemporary() {
  const std::lock_guard lock(Temporaries().mutex);
  CheckMayCreateWhileLocked(path_, force_);
  // Until it has the source's permissions, nobody else may read it. Standard input may be a file.
  const mode_t source_mode = source_.status().st_mode;
  const mode_t mode = source_.is_named_file() ? 0600
                      : S_ISREG(source_mode)  ? 0600 | (source_mode & 066)
                                              : 0666;
  while (!file_.is_open()) {
    temporary_ = TemporaryBeside(path_);
    const int number = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL, mode);
    if (number < 0 && errno != EEXIST) ThrowErrno("create", name_);
    file_.Reset(number);
  }
  Temporaries().paths.insert(temporary_);
}

void OutputFile::Write(core::ByteSpan bytes) {
  constexpr size_t kBufferBytes = 64 << 10;
  size_ += bytes.size();
  if (buffer_.size() + bytes.size() > kBufferBytes) Flush();
  if (bytes.size() > kBufferBytes) return WriteAll(file_.get(), bytes, name_);
  core::Append(buffer_, bytes);
}

void OutputFile::Flush() {
  WriteAll(file_.get(), buffer_, name_);
  buffer_.clear();
}

InputFile OutputFile::ReadBack() {
  Flush();
  if (fsync(file_.get()) != 0) ThrowErrno("write", name_);
  posix_fadvise(file_.get(), 0, 0, POSIX_FADV_DONTNEED);  // or the reading would see the cache
  durable_ = true;
  return InputFile(temporary_);
}

void OutputFile::Commit() {
  Flush();
  if (is_stream()) return;
  if (source_.is_named_file()) {
    const struct stat& status = source_.status();
    lost_attributes_ =
        !CopyAttributes(source_.descriptor(), file_.get(), status.st_mode & allowed_);
    const std::array times = {status.st_atim, status.st_mtim};
    futimens(file_.get(), times.data());
  }
  // A power cut must not leave an empty file in the place of an old one.
  const bool replaces = force_ && access(path_.c_str(), F_OK) == 0;
  if ((durable_ || replaces) && fsync(file_.get()) != 0 && errno != EINVAL) {
    ThrowErrno("write", name_);
  }
  if (!file_.Reset()) ThrowErrno("write", name_);
  {
    const std::lock_guard lock(Temporaries().mutex);
    const char* from = temporary_.c_str();
    const unsigned flags = CheckMayCreateWhileLocked(path_, force_) ? 0 : RENAME_NOREPLACE;
    // Not every file system knows the flag.
    if (renameat2(AT_FDCWD, from, AT_FDCWD, path_.c_str(), flags) != 0 &&
        (errno == EEXIST || std::rename(from, path_.c_str()) != 0)) {
      ThrowErrno("create", name_);
    }
    committed_ = true;
    Temporaries().paths.erase(temporary_);
    ProtectWhileLocked(path_);
  }
  if (durable_) SyncFolderOf(path_);
}

}  // namespace splaypix::command
