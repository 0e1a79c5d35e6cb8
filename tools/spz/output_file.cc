#include "tools/spz/output_file.h"

#include <fcntl.h>
#include <sys/xattr.h>

#include <array>
#include <atomic>
#include <cstdio>
#include <filesystem>
#include <set>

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

bool IsStream(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return false;
  return S_ISFIFO(status.st_mode) || S_ISCHR(status.st_mode) || path == "/dev/stderr" ||
         path.starts_with("/dev/fd/") || path.starts_with("/proc/self/fd/");
}

bool CopyExtendedAttributes(int from, int to) {
  const ssize_t size = flistxattr(from, nullptr, 0);
  if (size <= 0) return true;
  std::string names(size, '\0');
  bool copied = flistxattr(from, names.data(), names.size()) == size;
  for (size_t at = 0; at < names.size(); at = std::min(names.find('\0', at), names.size()) + 1) {
    const std::string name = &names[at];
    if (!name.starts_with("user.") && name != "system.posix_acl_access") continue;
    std::string value(1 << 16, '\0');  // the most that Linux allows
    const ssize_t length = fgetxattr(from, name.c_str(), value.data(), value.size());
    copied &= length >= 0 && fsetxattr(to, name.c_str(), value.data(), length, 0) == 0;
  }
  return copied;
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

OutputFile::OutputFile(std::string path, bool force, const InputFile& source)
    : path_(std::move(path)), name_(path_), force_(force), source_(source) {
  if (path_ == kStandardStream || path_ == "/dev/stdout") {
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

bool OutputFile::CheckExisting() const {
  struct stat status {};
  if (lstat(path_.c_str(), &status) != 0) {
    if (errno != ENOENT) ThrowErrno("create", name_);
    return false;
  }
  if (!S_ISREG(status.st_mode) && !S_ISLNK(status.st_mode)) {
    Refuse(name_ + " exists and is not a file");
  }
  stat(path_.c_str(), &status);
  if (ProtectedFiles().contains({status.st_dev, status.st_ino})) {
    Refuse(name_ + " is an input or another output of this run, and is not overwritten");
  }
  if (!force_) Refuse(name_ + " exists already; --force overwrites it");
  return true;
}

void OutputFile::CreateTemporary() {
  static std::atomic<unsigned> count = 0;
  const std::lock_guard lock(Temporaries().mutex);
  CheckExisting();
  // Until it has the source's permissions, nobody else may read it.
  const mode_t mode = source_.is_named_file() ? 0600 : 0666;
  while (!file_.is_open()) {
    const std::string name =
        std::string(".spz-") + std::to_string(getpid()) + "-" + std::to_string(count++) + ".tmp";
    temporary_ = fs::path(path_).replace_filename(name);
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

// Some file systems have no owners or permissions, so these may fail.
void OutputFile::CopyAttributes() {
  const struct stat& source = source_.status();
  lost_attributes_ = !CopyExtendedAttributes(source_.descriptor(), file_.get());
  mode_t mode = source.st_mode & 0777;
  if (fchown(file_.get(), source.st_uid, source.st_gid) != 0 &&
      fchown(file_.get(), -1, source.st_gid) != 0) {
    mode &= 0707 | (mode & 07) << 3;  // Another group gets no more than everybody had.
  }
  fchmod(file_.get(), mode);
  const std::array times = {source.st_atim, source.st_mtim};
  futimens(file_.get(), times.data());
}

void OutputFile::Commit() {
  Flush();
  if (is_stream()) return;
  if (source_.is_named_file()) CopyAttributes();
  // A power cut must not leave an empty file in the place of an old one.
  const bool replaces = force_ && access(path_.c_str(), F_OK) == 0;
  if ((durable_ || replaces) && fsync(file_.get()) != 0 && errno != EINVAL) {
    ThrowErrno("write", name_);
  }
  if (!file_.Reset()) ThrowErrno("write", name_);
  {
    const std::lock_guard lock(Temporaries().mutex);
    const char* from = temporary_.c_str();
    const unsigned flags = CheckExisting() ? 0 : RENAME_NOREPLACE;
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
