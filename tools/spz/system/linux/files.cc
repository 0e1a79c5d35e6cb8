#include "tools/spz/system/files.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>

#include "tools/spz/descriptor.h"

namespace splaypix::command {
namespace {

FileKind KindOf(mode_t mode) {
  if (S_ISREG(mode)) return FileKind::kFile;
  if (S_ISDIR(mode)) return FileKind::kFolder;
  if (S_ISLNK(mode)) return FileKind::kSymbolicLink;
  return S_ISFIFO(mode) || S_ISCHR(mode) ? FileKind::kStream : FileKind::kOther;
}

template <typename File>
std::optional<FileStatus> Ask(int (*call)(File, struct stat*), File file) {
  struct stat status {};
  if (call(file, &status) != 0) return std::nullopt;
  return FileStatus{.kind = KindOf(status.st_mode),
                    .id = {status.st_dev, status.st_ino},
                    .size = static_cast<uint64_t>(status.st_size),
                    .hard_links = status.st_nlink,
                    .accessed = {status.st_atim.tv_sec, status.st_atim.tv_nsec},
                    .modified = {status.st_mtim.tv_sec, status.st_mtim.tv_nsec},
                    .permissions = status.st_mode & kAllPermissions};
}

// After a failed read or write: whether to try again. Waits for a non-blocking descriptor to be
// ready for `event`.
bool ShouldRetry(int descriptor, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd wanted{descriptor, event, 0};
  return poll(&wanted, 1, -1) >= 0 || errno == EINTR;
}

}  // namespace

std::optional<FileStatus> StatusOf(int descriptor) { return Ask(fstat, descriptor); }
std::optional<FileStatus> StatusOf(const std::string& path) { return Ask(stat, path.c_str()); }
std::optional<FileStatus> StatusOfName(const std::string& path) { return Ask(lstat, path.c_str()); }

bool NamesAStream(const std::string& path) {
  return (path == "/dev/stderr" || path.starts_with("/dev/fd/") ||
          path.starts_with("/proc/self/fd/")) &&
         StatusOf(path);
}

int OpenToRead(const std::string& path) { return open(path.c_str(), O_RDONLY | O_NOCTTY); }

int OpenToAppend(const std::string& path) {
  return open(path.c_str(), O_WRONLY | O_APPEND | O_NOCTTY);
}

int CreateNewFile(const std::string& path, Permissions permissions) {
  return open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL, permissions);
}

int Duplicate(int descriptor) { return dup(descriptor); }
bool Close(int descriptor) { return close(descriptor) == 0; }

ptrdiff_t ReadSome(int descriptor, std::span<uint8_t> room) {
  for (;;) {
    const ssize_t got = read(descriptor, room.data(), room.size());
    if (got >= 0 || !ShouldRetry(descriptor, POLLIN)) return got;
  }
}

ptrdiff_t WriteSome(int descriptor, core::ByteSpan bytes) {
  for (;;) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written >= 0 || !ShouldRetry(descriptor, POLLOUT)) return written;
  }
}

bool IsAtStart(int descriptor) { return lseek(descriptor, 0, SEEK_CUR) == 0; }
bool IsTerminal(int descriptor) { return isatty(descriptor) != 0; }
bool Sync(int descriptor) { return fsync(descriptor) == 0; }

bool SyncFolder(const std::string& path) {
  const Descriptor folder(open(path.c_str(), O_RDONLY | O_DIRECTORY));
  return folder.is_open() && (Sync(folder.get()) || errno == EINVAL);
}

void ForgetCachedBytes(int descriptor) { posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED); }

void CopyTimes(const FileStatus& from, int to) {
  const std::array times = {timespec{from.accessed.seconds, from.accessed.nanoseconds},
                            timespec{from.modified.seconds, from.modified.nanoseconds}};
  futimens(to, times.data());
}

bool Rename(const std::string& from, const std::string& to, bool may_replace) {
  const unsigned flags = may_replace ? 0 : RENAME_NOREPLACE;
  // Not every file system knows the flag.
  return renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), flags) == 0 ||
         (errno != EEXIST && std::rename(from.c_str(), to.c_str()) == 0);
}

bool AddHardLink(const std::string& file, const std::string& name) {
  return linkat(AT_FDCWD, file.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

bool RemoveFile(const std::string& path) { return unlink(path.c_str()) == 0; }

}  // namespace splaypix::command
