#include "tools/spz/destination.h"

#include <algorithm>

#include "tools/spz/attributes.h"
#include "tools/spz/links.h"

namespace splaypix::command {

Destination::Destination(const Task& task, const InputFile& source, const PathOf& path_of)
    : task_(task), source_(source) {
  const auto add = [&](const Job& job) {
    const std::string path = path_of(job);
    const std::optional<FileStatus> status =
        task.options.skip_existing && !IsStream(path) ? StatusOf(path) : std::nullopt;
    if (status && status->is_file() && !IsProtected(path)) {
      existing_.push_back(path);
    } else {
      missing_.push_back({&job, path});
    }
  };
  add(task.job);
  for (const Job& twin : task.job.twins) add(twin);
}

Permissions Destination::Prepare() const {
  Permissions allowed = kAllPermissions;
  for (const auto& [job, path] : missing_) {
    if (IsStream(path)) continue;
    if (!task_.options.dry_run) allowed &= PrepareFolders(*job);
    if (CheckMayCreate(path, task_.options.force)) WarnOfBrokenLink(path);
  }
  return allowed;
}

void Destination::WarnOfBrokenLink(const std::string& path) const {
  const std::optional<FileStatus> status = StatusOfName(path);
  if (!status) return;
  const auto is_replaced = [&](const Name& name) { return IsSameFile(path, name.path); };
  if (status->kind == FileKind::kSymbolicLink) {
    task_.Warn(path + " is a symbolic link; it is replaced, and its target stays as it was");
  } else if (status->hard_links >
             static_cast<size_t>(std::ranges::count_if(missing_, is_replaced))) {
    task_.Warn(path + " has other hard links; it is replaced, and they stay as they were");
  }
}

void Destination::Open() {
  const Permissions allowed = Prepare();
  if (!task_.options.dry_run)
    file_.emplace(missing_[0].path, task_.options.force, source_, allowed);
}

void Destination::Write(core::ByteSpan bytes) {
  size_ += bytes.size();
  if (file_) file_->Write(bytes);
}

void Destination::Commit() {
  const std::string& first = missing_[0].path;
  if (file_) {
    file_->Commit();
  } else {
    task_.Foretell("would write " + (first == kStandardStream ? "standard output" : first) + " (" +
                   HumanSize(source_.bytes().size()) + " to " + HumanSize(size_) + ")");
  }
  for (const Name& name : std::span(missing_).subspan(1)) AddName(first, name.path);
}

void Destination::LinkTo(const std::string& path) {
  Prepare();
  for (const Name& name : missing_) AddName(path, name.path);
}

void Destination::AddName(const std::string& file, const std::string& path) const {
  if (task_.options.dry_run) return task_.Foretell("would link " + path + " to " + file);
  if (CreateHardLink(file, path, task_.options.force)) return;
  task_.Warn(path + " cannot be a hard link to " + file + " there, and is a copy");
  const InputFile original(file);
  OutputFile copy(path, task_.options.force, original);
  copy.Write(original.bytes());
  if (!std::ranges::equal(copy.ReadBack().bytes(), original.bytes())) {
    throw core::Error(core::Fault::kIo, path + " did not read back as it was written");
  }
  copy.Commit();
}

}  // namespace splaypix::command
