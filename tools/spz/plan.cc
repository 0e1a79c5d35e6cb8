#include "tools/spz/plan.h"

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <map>
#include <set>
#include <string_view>

#include "tools/spz/links.h"
#include "tools/spz/system/files.h"
#include "tools/spz/system/paths.h"

namespace splaypix::command {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kReadExtensions =
    " png apng pbm pgm ppm pnm pam jpg jpeg jpe jfif bmp dib tga gif tif tiff btf tf8 tf2 ";
constexpr std::string_view kUnreadExtensions =
    " webp heic heif avif jxl jp2 qoi psd xcf exr hdr pfm dds dng ico svg ";

bool IsAmong(const std::string& extension, std::string_view list) {
  return extension.find(' ') == std::string::npos &&
         list.find(std::string(" ").append(extension).append(" ")) != std::string_view::npos;
}

bool IsFolder(const std::string& path) {
  std::error_code error;
  return path != kStandardStream && fs::is_directory(AsPath(path), error);
}

class Planner {
 public:
  explicit Planner(const Options& options)
      : options_(options),
        encoding_(options.action == Action::kEncode),
        writes_(encoding_ || options.action == Action::kDecode) {
    const std::string& output = options.output;
    if (output.empty()) return;
    const bool reads_folder = options.recursive && IsFolder(options.inputs[0]);
    to_folder_ = !AsPath(output).has_filename() || IsFolder(output) ||
                 (reads_folder && output != kStandardStream && !AsPath(output).has_extension());
    if (!to_folder_ && (options.inputs.size() > 1 || reads_folder)) {
      throw UsageError("several files cannot share one output; end -o with / to name a folder");
    }
  }

  Plan Make() {
    if (std::ranges::count(options_.inputs, std::string(kStandardStream)) > 1) {
      throw UsageError("standard input can be read only once");
    }
    for (const std::string& input : options_.inputs) AddInput(input);
    if (writes_ && plan_.jobs.size() > 1) {
      RefuseSharedOutputs();
      JoinTwins(plan_.jobs);
    }
    if (options_.remove_source) FindLinksToInputs(links_, named_files_, plan_.jobs);
    return std::move(plan_);
  }

 private:
  void AddInput(const std::string& input) {
    if (input == kStandardStream && to_folder_) {
      throw UsageError("standard input has no name to take into a folder; name a file with -o");
    }
    if (!IsFolder(input)) {
      named_files_.push_back(input);
      return AddFile(input, AsPath(input).filename(), 0);
    }
    if (!options_.recursive) return Refuse(input, "this is a folder; --recursive takes its files");
    std::error_code error;
    const bool keeps_name = options_.inputs.size() > 1;
    fs::path named = fs::absolute(AsPath(input), error).lexically_normal();
    if (!named.has_filename()) named = named.parent_path();
    AddFolder(AsPath(input), keeps_name ? named.filename() : "", 1);
  }

  // `place` is the path that it would have inside an output folder, and `depth` counts it and
  // the folders above it that are mirrored.
  void AddFolder(const fs::path& folder, const fs::path& place, size_t depth) {
    std::error_code error;
    std::vector<fs::directory_entry> entries;
    for (fs::directory_iterator at(folder, error); at != end(at); at.increment(error)) {
      entries.push_back(*at);
    }
    if (error) Refuse(AsName(folder), "cannot list the folder: " + error.message());
    std::sort(entries.begin(), entries.end());
    for (const fs::directory_entry& entry : entries) {
      const fs::path name = entry.path().filename();
      const std::string path = AsName(entry.path()), extension = ExtensionOf(path);
      const std::optional<FileStatus> status = StatusOfName(path);
      const FileKind kind = status ? status->kind : FileKind::kOther;
      const bool wanted = encoding_ ? IsAmong(extension, kReadExtensions) : extension == "spz";
      // macOS keeps a file's attributes in a "._" twin, which is no image.
      const bool is_file = kind == FileKind::kFile && !AsName(name).starts_with("._");
      if (kind == FileKind::kFolder) {
        AddFolder(entry, place / name, depth + 1);
      } else if (wanted && (is_file || !status)) {
        AddFile(path, place / name, depth);
      } else {
        ++plan_.skipped;
        if (kind == FileKind::kSymbolicLink) {
          links_.push_back(path);
          if (wanted || IsFolder(path)) plan_.skipped_links.push_back(path);
        }
        if (encoding_ && is_file && IsImageExtension(extension))
          plan_.unread_images.push_back(path);
      }
    }
  }

  void AddFile(const std::string& input, const fs::path& place, size_t depth) {
    Job job;
    job.mirrored_folders = to_folder_ ? depth : 0;
    job.input = input;
    if (const auto status = StatusOf(input); status && status->is_file()) job.size = status->size;
    job.output_is_named = !to_folder_ && (!options_.output.empty() || input == kStandardStream);
    if (job.output_is_named) {
      job.output = options_.output.empty() ? kStandardStream : options_.output;
    } else {
      fs::path output = to_folder_ ? AsPath(options_.output) / place : AsPath(input);
      // Only a known extension goes: scan.001 and scan.002 must stay apart.
      const std::string extension = ExtensionOf(input);
      if (encoding_ ? IsImageExtension(extension) : extension == "spz") output.replace_extension();
      job.output = AsName(output);
    }
    plan_.jobs.push_back(std::move(job));
  }

  void Refuse(const std::string& input, const std::string& why) {
    plan_.jobs.push_back({input, "", false, 0, why});
  }

  static std::string Identity(const std::string& path) {
    std::error_code error;
    const fs::path absolute = fs::absolute(AsPath(path), error);
    const fs::path folder = fs::weakly_canonical(absolute.parent_path(), error);
    return AsName(error ? absolute : folder / absolute.filename());
  }

  // Neither of two such inputs is converted, as it would be chance which of them wins. A file
  // that is named twice is converted once.
  void RefuseSharedOutputs() {
    std::vector<Job> jobs;
    std::set<std::string> inputs;
    std::map<std::string, size_t> job_of_output;
    for (Job& job : plan_.jobs) {
      if (!inputs.insert(Identity(job.input)).second) continue;
      if (job.refusal.empty()) {
        const auto [known, is_new] = job_of_output.emplace(Identity(job.output), jobs.size());
        if (!is_new) {
          Job& other = jobs[known->second];
          const std::string advice = " would share an output; convert one of them alone, with -o";
          job.refusal = "this and " + other.input + advice;
          other.refusal = "this and " + job.input + advice;
        }
      }
      jobs.push_back(std::move(job));
    }
    plan_.jobs = std::move(jobs);
  }

  const Options& options_;
  bool encoding_, writes_, to_folder_ = false;
  std::vector<std::string> links_, named_files_;
  Plan plan_;
};

}  // namespace

std::string Job::OutputPath(const std::string& extension) const {
  return output_is_named || ExtensionOf(output) == extension ? output : output + "." + extension;
}

Plan MakePlan(const Options& options) { return Planner(options).Make(); }

std::string ExtensionOf(const std::string& path) {
  std::string extension = AsName(AsPath(path).extension());
  for (char& c : extension) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return extension.empty() ? extension : extension.substr(1);
}

bool IsImageExtension(const std::string& extension) {
  return IsAmong(extension, kReadExtensions) || IsAmong(extension, kUnreadExtensions);
}

}  // namespace splaypix::command
