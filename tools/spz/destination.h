#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "tools/spz/batch.h"
#include "tools/spz/output_file.h"

namespace splaypix::command {

// Where a task's result goes: one file, with a hard link to it for each twin of the input. A dry
// run meets the same refusals, but only counts the bytes.
class Destination {
 public:
  using PathOf = std::function<std::string(const Job&)>;

  Destination(const Task& task, const InputFile& source, const PathOf& path_of);

  // The paths that --skip-existing leaves as they are, and whether those are all.
  const std::vector<std::string>& existing() const { return existing_; }
  bool is_complete() const { return missing_.empty(); }

  // These write the file under the missing names, as OutputFile does.
  void Open();
  void Write(core::ByteSpan bytes);
  uint64_t size() const { return size_; }
  bool is_stream() const { return IsStream(missing_[0].path); }
  InputFile ReadBack() { return file_.value().ReadBack(); }
  void Commit();
  bool lost_attributes() const { return file_ && file_->lost_attributes(); }

  // Instead of those: gives the missing names to a file that exists.
  void LinkTo(const std::string& path);

 private:
  struct Name {
    const Job* job;
    std::string path;
  };

  Permissions Prepare() const;
  void AddName(const std::string& file, const std::string& path) const;
  void WarnOfBrokenLink(const std::string& path) const;

  const Task& task_;
  const InputFile& source_;
  std::vector<std::string> existing_;
  std::vector<Name> missing_;
  std::optional<OutputFile> file_;
  uint64_t size_ = 0;
};

}  // namespace splaypix::command
