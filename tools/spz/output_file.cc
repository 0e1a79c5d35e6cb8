#include "tools/spz/output_file.h"

#include <atomic>
#include <filesystem>
#include <set>

#include "tools/spz/attributes.h"
#include "tools/spz/interrupts.h"
#include "tools/spz/options.h"
#include "tools/spz/system/paths.h"
#include "tools/spz/system/process.h"

namespace splaypix::command {
namespace {

namespace fs = std::filesystem;

// Guarded by the mutex of Temporaries().
std::set<FileId>& ProtectedFiles() {
  static std::set<FileId> files;
  return files;
}

void ProtectWhileLocked(const std::string& path) {
  if (const std::optional<FileStatus> status = StatusOf(path)) ProtectedFiles().insert(status->id);
}

bool IsProtectedWhileLocked(const std::string& path) {
  const std::optional<FileStatus> status = StatusOf(path);
  return status && ProtectedFiles().contains(status->id);
}

[[noreturn]] void Refuse(const std::string& message) {
  throw core::Error(core::Fault::kIo, message);
}

bool IsStandardOutput(const std::string& path) {
  return path == kStandardStream || path == "/dev/stdout";
}

bool CheckMayCreateWhileLocked(const std::string& path, bool force) {
  const std::optional<FileStatus> status = StatusOfName(path);
  if (!status) {
    if (errno != ENOENT) ThrowErrno("create", path);
    return false;
  }
  if (!status->is_file() && status->kind != FileKind::kSymbolicLink) {
    Refuse(path + " exists and is not a file");
  }
  if (IsProtectedWhileLocked(path)) {
    Refuse(path + " is an input or another output of this run, and is not overwritten");
  }
  if (!force) Refuse(path + " exists already; --force overwrites it");
  return true;
}

std::string TemporaryBeside(const std::string& path) {
  static std::atomic<unsigned> count = 0;
  const std::string name = std::string(".spz-") + std::to_string(ProcessNumber()) + "-" +
                           std::to_string(count++) + ".tmp";
  return AsName(AsPath(path).replace_filename(name));
}

// The folders above it are synced too, where they can be, as they may be just as new.
void SyncFolderOf(const std::string& path) {
  fs::path folder = fs::absolute(AsPath(path)).parent_path();
  if (!SyncFolder(AsName(folder))) ThrowErrno("sync the folder of", path);
  while (folder.has_relative_path()) SyncFolder(AsName(folder = folder.parent_path()));
}

}  // namespace

void ProtectFromOverwriting(const std::string& path) {
  const std::lock_guard lock(Temporaries().mutex);
  ProtectWhileLocked(path);
}

bool IsProtected(const std::string& path) {
  const std::lock_guard lock(Temporaries().mutex);
  return IsProtectedWhileLocked(path);
}

bool IsStream(const std::string& path) {
  if (IsStandardOutput(path) || NamesAStream(path)) return true;
  const std::optional<FileStatus> status = StatusOf(path);
  return status && status->kind == FileKind::kStream;
}

bool CheckMayCreate(const std::string& path, bool force) {
  const std::lock_guard lock(Temporaries().mutex);
  return CheckMayCreateWhileLocked(path, force);
}

bool CreateHardLink(const std::string& file, const std::string& path, bool force) {
  {
    const std::lock_guard lock(Temporaries().mutex);
    const std::string name = CheckMayCreateWhileLocked(path, force) ? TemporaryBeside(path) : path;
    if (!AddHardLink(file, name)) return false;
    if (name != path && !Rename(name, path, true)) {
      RemoveFile(name);
      return false;
    }
  }
  SyncFolderOf(path);
  return true;
}

InputFile ReadFromDisk(const std::string& path) {
  const Descriptor file(OpenToRead(path));
  if (!file.is_open() || (!Sync(file.get()) && errno != EINVAL)) ThrowErrno("read", path);
  ForgetCachedBytes(file.get());
  SyncFolderOf(path);
  return InputFile(path);
}

OutputFile::OutputFile(std::string path, bool force, const InputFile& source, Permissions allowed)
    : path_(std::move(path)), name_(path_), force_(force), allowed_(allowed), source_(source) {
  if (IsStandardOutput(path_)) {
    name_ = "standard output";
    file_.Reset(Duplicate(kStandardOutput));
  } else if (IsStream(path_)) {
    file_.Reset(OpenToAppend(path_));
  } else {
    CreateTemporary();
  }
  if (!file_.is_open()) ThrowErrno("open", name_);
  if (is_stream() && !force && IsTerminal(file_.get())) {
    Refuse("binary data is not written to a terminal; name a file with -o, or use --force");
  }
}

OutputFile::~OutputFile() {
  if (is_stream() || committed_) return;
  const std::lock_guard lock(Temporaries().mutex);
  RemoveFile(temporary_);
  Temporaries().paths.erase(temporary_);
}

void OutputFile::CreateTemporary() {
  const std::lock_guard lock(Temporaries().mutex);
  CheckMayCreateWhileLocked(path_, force_);
  // Until it has the source's permissions, nobody else may read it. Standard input may be a file.
  const FileStatus& source = source_.status();
  const Permissions mode = source_.is_named_file() ? 0600
                           : source.is_file()      ? 0600 | (source.permissions & 066)
                                                   : 0666;
  while (!file_.is_open()) {
    temporary_ = TemporaryBeside(path_);
    const int number = CreateNewFile(temporary_, mode);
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
  if (!Sync(file_.get())) ThrowErrno("write", name_);
  ForgetCachedBytes(file_.get());
  durable_ = true;
  return InputFile(temporary_);
}

void OutputFile::Commit() {
  Flush();
  if (is_stream()) return;
  if (source_.is_named_file()) {
    lost_attributes_ =
        !CopyAttributes(source_.descriptor(), file_.get(), source_.status().permissions & allowed_);
    CopyTimes(source_.status(), file_.get());
  }
  // A power cut must not leave an empty file in the place of an old one.
  const bool replaces = force_ && StatusOf(path_);
  if ((durable_ || replaces) && !Sync(file_.get()) && errno != EINVAL) {
    ThrowErrno("write", name_);
  }
  if (!file_.Reset()) ThrowErrno("write", name_);
  {
    const std::lock_guard lock(Temporaries().mutex);
    const bool may_replace = CheckMayCreateWhileLocked(path_, force_);
    if (!Rename(temporary_, path_, may_replace)) ThrowErrno("create", name_);
    committed_ = true;
    Temporaries().paths.erase(temporary_);
    ProtectWhileLocked(path_);
  }
  if (durable_) SyncFolderOf(path_);
}

}  // namespace splaypix::command
