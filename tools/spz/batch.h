// Runs an action on many files: in parallel, with one file's failure kept from the others.
#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <string>

#include "codec/base/workers.h"
#include "formats/container/progress.h"
#include "tools/spz/console.h"
#include "tools/spz/options.h"
#include "tools/spz/plan.h"

namespace splaypix::command {

// The work on one file.
struct Task {
  const Job& job;
  const Options& options;
  core::Workers& workers;
  Console& console;
  double weight = 0;  // its share of the batch
  double done = 0;    // the share of itself

  void Warn(const std::string& message) const { console.Warn(job.InputName(), message); }
  void Note(const std::string& message) const { console.Note(job.InputName(), message); }
  // What a dry run would do.
  void Foretell(const std::string& message) const { console.Report(job.InputName(), message); }

  // Moves the progress bar on to a share of this task.
  void Reach(double share);

  // Moves it from where it is now to `share`, as the codec reports, and calls `each_time`.
  core::Progress Until(double share, const std::function<void()>& each_time = {});
};

struct Outcome {
  enum Kind : uint8_t { kDone, kExisting, kNotSmaller };

  uint64_t read = 0, written = 0;  // each once, however many names the file has
  Kind kind = kDone;
  std::string not_removed_because = {};  // in spite of --remove-source
};

// Runs `action`, which throws on failure, on every input. Prints the errors and a closing line,
// and returns the exit status. `spz info` alone takes its files one at a time, in order.
int RunBatch(const Options& options, const std::function<Outcome(Task&)>& action);

// What to tell the user of a failure.
std::string Explain(const std::exception& failure);

}  // namespace splaypix::command
