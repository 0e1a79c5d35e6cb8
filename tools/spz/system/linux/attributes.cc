#include "tools/spz/attributes.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <filesystem>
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

}  // namespace

// Some file systems have no owners or permissions, so the calls may fail.
bool CopyAttributes(int from, int to, Permissions mode) {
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

Permissions MirrorFolder(const fs::path& source, const fs::path& folder) {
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
  Permissions allowed = kAllPermissions;
  if ((let_in & S_IXOTH) != 0) allowed &= ~S_IRWXO;
  if ((let_in & S_IXGRP) != 0) allowed &= ~S_IRWXG;
  return allowed;
}

}  // namespace splaypix::command
