// What the command asks of the operating system's files. Paths are UTF-8 on Windows, and all bytes
// pass unchanged. A call that fails returns false, -1 or nothing, with the cause in errno.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "codec/base/bytes.h"

namespace splaypix::command {

inline constexpr int kStandardInput = 0, kStandardOutput = 1, kStandardError = 2;

// The nine bits of chmod. On Windows, where access lists do this job, every file has 0666.
using Permissions = uint32_t;
inline constexpr Permissions kAllPermissions = 0777;

// The device, and the number on it: the same for all the names of a file, also on a case-blind file
// system.
using FileId = std::pair<uint64_t, uint64_t>;

struct FileTime {
  int64_t seconds = 0, nanoseconds = 0;  // from the system's own epoch
  bool operator==(const FileTime&) const = default;
};

enum class FileKind { kFile, kFolder, kSymbolicLink, kStream, kOther };

struct FileStatus {
  FileKind kind = FileKind::kOther;
  FileId id;
  uint64_t size = 0, hard_links = 0;
  FileTime accessed, modified;
  Permissions permissions = 0;

  bool is_file() const { return kind == FileKind::kFile; }
};

std::optional<FileStatus> StatusOf(int descriptor);
std::optional<FileStatus> StatusOf(const std::string& path);
// Does not follow a symbolic link.
std::optional<FileStatus> StatusOfName(const std::string& path);

// Whether the path stands for an open descriptor or a device, whatever that leads to.
bool NamesAStream(const std::string& path);

// These return a descriptor. The file may be renamed or removed while it is open.
int OpenToRead(const std::string& path);
int OpenToAppend(const std::string& path);
int CreateNewFile(const std::string& path, Permissions permissions);
int Duplicate(int descriptor);
bool Close(int descriptor);

// These wait until at least a byte has passed, and return how many did; 0 at the end of the input.
ptrdiff_t ReadSome(int descriptor, std::span<uint8_t> room);
ptrdiff_t WriteSome(int descriptor, core::ByteSpan bytes);

bool IsAtStart(int descriptor);
bool IsTerminal(int descriptor);

// Waits until the file is on the disk. Fails with EINVAL where the file system has no such thing.
bool Sync(int descriptor);
// Likewise for the names in a folder, but succeeds there.
bool SyncFolder(const std::string& path);
// Has the next reading of a synced file come from the disk.
void ForgetCachedBytes(int descriptor);

void CopyTimes(const FileStatus& from, int to);

bool Rename(const std::string& from, const std::string& to, bool may_replace);
bool AddHardLink(const std::string& file, const std::string& name);
bool RemoveFile(const std::string& path);

}  // namespace splaypix::command
