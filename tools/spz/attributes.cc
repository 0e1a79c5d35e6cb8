#include "tools/spz/attributes.h"

#include <mutex>

#include "tools/spz/system/paths.h"

namespace splaypix::command {
namespace {

namespace fs = std::filesystem;

void CreateFolders(const fs::path& folder) {
  std::error_code error, ignored;
  fs::create_directories(folder, error);
  if (error && !fs::is_directory(folder, ignored)) {
    throw core::Error(core::Fault::kIo, "cannot create " + AsName(folder) + ": " + error.message());
  }
}

// Makes `folder` the mirror of `source`, and above it `levels` - 1 more.
Permissions MirrorFolders(const fs::path& source, const fs::path& folder, size_t levels) {
  if (folder.empty()) return kAllPermissions;
  if (levels == 0) {
    CreateFolders(folder);
    return kAllPermissions;
  }
  const Permissions above = MirrorFolders(source.parent_path(), folder.parent_path(), levels - 1);
  return above & MirrorFolder(source, folder);
}

}  // namespace

Permissions PrepareFolders(const Job& job) {
  if (job.output_is_named) return kAllPermissions;
  // No other job may find a folder before it has its permissions.
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  return MirrorFolders(AsPath(job.input).parent_path(), AsPath(job.output).parent_path(),
                       job.mirrored_folders);
}

}  // namespace splaypix::command
