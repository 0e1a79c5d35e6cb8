// From the inputs on the command line to a list of files, each with its output.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "tools/spz/options.h"

namespace splaypix::command {

struct Job {
  std::string input;
  // Without its extension unless the user named it, as that may depend on the input's content.
  std::string output;
  bool output_is_named = false;
  uint64_t size = 0;               // 0 where unknown
  std::string refusal;             // why the job cannot be done, if that is known already
  size_t mirrored_folders = 0;     // how many above the output stand for those above the input
  std::vector<Job> twins = {};     // the same file under other names
  std::string pointed_at_by = {};  // a symbolic link; looked for only with --remove-source

  std::string InputName() const { return input == kStandardStream ? "standard input" : input; }

  std::string OutputPath(const std::string& extension) const;
};

struct Plan {
  std::vector<Job> jobs;
  std::vector<std::string> unread_images;  // in the folders, of formats that we do not read
  std::vector<std::string> skipped_links;  // in the folders, to what would have been taken
  uint64_t skipped = 0;                    // those, and all else in the folders that is not taken
};

// Throws UsageError where the inputs do not fit the output.
Plan MakePlan(const Options& options);

// In lower case, without the dot.
std::string ExtensionOf(const std::string& path);

// Whether the extension is that of an image format, whether or not we read it.
bool IsImageExtension(const std::string& extension);

}  // namespace splaypix::command
