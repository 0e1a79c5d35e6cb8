#include "tools/spz/attributes.h"

#include <fcntl.h>
#include <sys/xattr.h>

#include <filesystem>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "tools/spz/descriptor.h"

namespace splaypix::command {
namespace {

namespace fs = std::filesystem;

constexpr const char* kAccessList = "system.posix_acl_access";

std::optional<std::string> Attribute(int file, const std::string& name) {
  std::string value(1 << 16, '\0');  // the most that Linux allows
  const ssize_t length = fgetxattr(file, name.c_str(), value.data(), value.size());
  if (length < 0) return std::nullopt;
  return value.substr(0, length);
}

// Whether `holds(name, value)` for each attribute that is the user's own.
template <typename Test>
bool ForAllAttributes(int file, const Test& holds) {
  const ssize_t size = flistxattr(file, nullptr, 0);
  if (size <= 0) return true;
  std::string names(size, '\0');
  bool all = flistxattr(file, names.data(), names.size()) == size;
  for (size_t at = 0; at < names.size(); at = std::min(names.find('\0', at), names.size()) + 1) {
    const std::string name = &names[at];
    if (!name.starts_with("user.") && name != kAccessList) continue;
    const std::optional<std::string> value = Attribute(file, name);
    all &= value && holds(name, *value);
  }
  return all;
}

[[noreturn]] void ThrowNotCreated(const fs::path& folder, const std::error_code& error) {
  throw core::Error(core::Fault::kIo, "cannot create " + folder.native() + ": " + error.message());
}

// Makes `folder` the mirror of `source`, and above it `levels` - 1 more.
mode_t Mirror(const fs::path& source, const fs::path& folder, size_t levels) {
  std::error_code error;
  if (folder.empty()) return ACCESSPERMS;
  if (levels == 0) {
    fs::create_directories(folder, error);
    if (std::error_code ignored; error && !fs::is_directory(folder, ignored)) {
      ThrowNotCreated(folder, error);
    }
    return ACCESSPERMS;
  }
  mode_t allowed = Mirror(source.parent_path(), folder.parent_path(), levels - 1);
  const Descriptor from(open(source.c_str(), O_RDONLY | O_DIRECTORY));
  struct stat theirs {
  }, ours{};
  if (!from.is_open() || fstat(from.get(), &theirs) != 0) ThrowErrno("open", source);
  if (mkdir(folder.c_str(), S_IRWXU) == 0) {
    const Descriptor to(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW));
    CopyAttributes(from.get(), to.get(), (theirs.st_mode & ALLPERMS) | S_IRWXU);
  } else if (errno != EEXIST) {
    ThrowErrno("create", folder);
  }
  if (stat(folder.c_str(), &ours) != 0) ThrowErrno("open", folder);
  const mode_t let_in = ours.st_mode & ~theirs.st_mode;
  if ((let_in & S_IXOTH) != 0) allowed &= ~S_IRWXO;
  if ((let_in & S_IXGRP) != 0) allowed &= ~S_IRWXG;
  return allowed;
}

}  // namespace

// Some file systems have no owners or permissions, so the calls may fail.
bool CopyAttributes(int from, int to, mode_t mode) {
  fremovexattr(to, kAccessList);  // which it may have inherited from its folder
  const bool copied =
      ForAllAttributes(from, [&](const std::string& name, const std::string& value) {
        if (fsetxattr(to, name.c_str(), value.data(), value.size(), 0) == 0) return true;
        if (name == kAccessList) mode &= ~(S_IRWXG | S_IRWXO);  // It may shut some people out.
        return false;
      });
  struct stat source {};
  if (fstat(from, &source) != 0 ||
      (fchown(to, source.st_uid, source.st_gid) != 0 && fchown(to, -1, source.st_gid) != 0)) {
    // With another group, anybody may be in either class, and gets only what both had.
    const mode_t both = mode & mode >> 3 & S_IRWXO;
    mode = (mode & (S_IRWXU | S_ISVTX)) | both << 3 | both;
  }
  fchmod(to, mode);
  return copied;
}

bool HasAttributesOf(int source, int copy) {
  return ForAllAttributes(source, [&](const std::string& name, const std::string& value) {
    return Attribute(copy, name) == value;
  });
}

mode_t PrepareFolders(const Job& job) {
  if (job.output_is_named) return ACCESSPERMS;
  // No other job may find a folder before it has its permissions.
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  return Mirror(fs::path(job.input).parent_path(), fs::path(job.output).parent_path(),
                job.mirrored_folders);
}

}  // namespace splaypix::command
