#include "tools/spz/links.h"

#include <filesystem>
#include <map>
#include <optional>
#include <set>

#include "tools/spz/console.h"
#include "tools/spz/system/files.h"
#include "tools/spz/system/paths.h"

namespace splaypix::command {
namespace {

namespace fs = std::filesystem;

// Of the regular file that the path leads to.
std::optional<FileId> IdOf(const std::string& path) {
  const std::optional<FileStatus> status = path == kStandardStream ? std::nullopt : StatusOf(path);
  return status && status->is_file() ? std::optional(status->id) : std::nullopt;
}

}  // namespace

void JoinTwins(std::vector<Job>& jobs) {
  std::vector<Job> joined;
  std::map<FileId, size_t> first_name;
  for (Job& job : jobs) {
    const std::optional<FileId> id = job.refusal.empty() ? IdOf(job.input) : std::nullopt;
    const size_t first = id ? first_name.emplace(*id, joined.size()).first->second : joined.size();
    (first == joined.size() ? joined : joined[first].twins).push_back(std::move(job));
  }
  jobs = std::move(joined);
}

void FindLinksToInputs(std::vector<std::string> links, const std::vector<std::string>& named,
                       std::vector<Job>& jobs) {
  std::set<fs::path> folders;
  for (const std::string& file : named) folders.insert(AsPath(file).parent_path());
  std::error_code error;
  for (const fs::path& folder : folders) {
    for (fs::directory_iterator at(folder.empty() ? "." : folder, error); at != end(at);
         at.increment(error)) {
      const std::string name = AsName(folder / at->path().filename());
      const std::optional<FileStatus> status = StatusOfName(name);
      if (status && status->kind == FileKind::kSymbolicLink) links.push_back(name);
    }
  }
  std::map<FileId, std::string> link_to;
  for (const std::string& link : links) {
    if (const std::optional<FileId> id = IdOf(link)) link_to.emplace(*id, link);
  }
  if (link_to.empty()) return;
  for (Job& job : jobs) {
    const std::optional<FileId> id = IdOf(job.input);
    if (id && link_to.contains(*id)) job.pointed_at_by = link_to[*id];
  }
}

std::string HarmToLinks(const Job& job) {
  const std::optional<FileStatus> status =
      job.input == kStandardStream ? std::nullopt : StatusOfName(job.input);
  if (!status || !status->is_file()) return "it is a link or a stream, not a plain file";
  if (!job.pointed_at_by.empty()) return "the symbolic link " + job.pointed_at_by + " points to it";
  for (const Job& twin : job.twins) {
    if (!IsSameFile(job.input, twin.input)) return twin.input + " is no longer a link to it";
  }
  if (const size_t names = 1 + job.twins.size(); status->hard_links > names) {
    return "it has " + Counted(status->hard_links - names, "hard link") +
           " outside this run, so that removing it would free no space";
  }
  return "";
}

bool IsSameFile(const std::string& path, const std::string& other) {
  const std::optional<FileId> id = IdOf(path);
  return id && id == IdOf(other);
}

}  // namespace splaypix::command
