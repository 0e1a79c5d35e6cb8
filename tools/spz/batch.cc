#include "tools/spz/batch.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>
#include <new>
#include <vector>

#include "tools/spz/output_file.h"

namespace splaypix::command {
namespace {

// A file of this size keeps all threads busy by itself, and many at once would exhaust memory.
constexpr uint64_t kLargeFileBytes = 32 << 20;

// What opening and creating files costs, as a number of bytes to code.
constexpr double kFixedCost = 2000;

struct Tally {
  void Add(const Outcome& outcome, uint64_t names) {
    by_kind[outcome.kind] += names;
    if (outcome.kind == Outcome::kDone) links += names - 1;
    if (!outcome.not_removed_because.empty()) not_removed += names;
    read += outcome.read;
    written += outcome.written;
  }

  std::array<uint64_t, 3> by_kind{};
  uint64_t links = 0, not_removed = 0, failed = 0, skipped = 0, read = 0, written = 0;
};

// A source that should have gone, and stays, has saved nothing.
std::string Saving(const Tally& tally, bool dry_run) {
  const bool grew = tally.written > tally.read;
  const uint64_t change = grew ? tally.written - tally.read : tally.read - tally.written;
  const double share = static_cast<double>(change) / static_cast<double>(tally.read);
  const char* words = grew                               ? ", larger by "
                      : dry_run || tally.not_removed > 0 ? ", smaller by "
                                                         : ", saved ";
  return words + HumanSize(change) + " (" + std::to_string(std::lround(100 * share)) + "%)";
}

std::string Summary(const Options& options, const Tally& tally) {
  const Action action = options.action;
  const auto [done, existing, not_smaller] = tally.by_kind;
  if (action == Action::kInfo || (done + existing + not_smaller == 0 && tally.failed == 1))
    return "";
  std::string line = Counted(done, "file");
  if (action == Action::kVerify) {
    line += " intact";
  } else {
    if (options.dry_run) line += " would be";
    line += action == Action::kEncode ? " encoded" : " decoded";
    if (tally.links > 0) line += ", " + std::to_string(tally.links) + " of them as hard links";
    if (done > 0) {
      line += ": " + HumanSize(tally.read) + " to " + HumanSize(tally.written);
      if (action == Action::kEncode) line += Saving(tally, options.dry_run);
    }
  }
  if (existing > 0) line += "; " + std::to_string(existing) + " there already";
  if (not_smaller > 0)
    line += "; " + std::to_string(not_smaller) + " left, being no smaller as .spz";
  if (tally.not_removed > 0) line += "; " + Counted(tally.not_removed, "source") + " not removed";
  if (tally.failed > 0) line += "; " + std::to_string(tally.failed) + " failed";
  if (tally.skipped > 0) line += "; " + Counted(tally.skipped, "other file") + " skipped";
  return line;
}

}  // namespace

void Task::Reach(double share) {
  if (share <= done) return;
  console.Advance((share - done) * weight);
  done = share;
}

core::Progress Task::Until(double share, const std::function<void()>& each_time) {
  return [this, start = done, share, each_time](uint64_t pixels, uint64_t total) {
    Reach(start + (share - start) * static_cast<double>(pixels) / static_cast<double>(total));
    if (each_time) each_time();
    return true;
  };
}

std::string Explain(const std::exception& failure) {
  if (dynamic_cast<const std::bad_alloc*>(&failure) != nullptr) return "there is not enough memory";
  std::string message = failure.what();
  const auto* error = dynamic_cast<const core::Error*>(&failure);
  if (error != nullptr && error->fault() == core::Fault::kLimit &&
      message.find("pixels") != std::string::npos) {
    message += "; --max-pixels changes the limit";
  }
  return message;
}

int RunBatch(const Options& options, const std::function<Outcome(Task&)>& action) {
  if (options.skip_existing && options.force) {
    throw UsageError("--skip-existing does not go with --force, which overwrites");
  }
  const Plan plan = MakePlan(options);
  Console console(options.quiet);
  for (const std::string& image : plan.unread_images) {
    console.Note(image, "skipped: spz does not read ." + ExtensionOf(image) + " files");
  }
  for (const std::string& link : plan.skipped_links) {
    console.Warn(link, "skipped: it is a symbolic link");
  }
  double total_cost = 0;
  std::vector<const Job*> together, alone;
  for (const Job& job : plan.jobs) {
    ProtectFromOverwriting(job.input == kStandardStream ? "/dev/stdin" : job.input);
    total_cost += static_cast<double>(job.size) + kFixedCost;
    const bool in_turn = options.action == Action::kInfo || job.size >= kLargeFileBytes;
    (in_turn ? alone : together).push_back(&job);
  }

  core::Workers workers(options.threads);
  std::mutex tally_mutex;
  Tally tally;
  tally.skipped = plan.skipped;
  const auto run = [&](const Job& job) {
    const double weight = (static_cast<double>(job.size) + kFixedCost) / total_cost;
    Task task{job, options, workers, console, options.action == Action::kInfo ? 0 : weight};
    try {
      if (!job.refusal.empty()) throw std::runtime_error(job.refusal);
      const Outcome outcome = action(task);
      if (!outcome.not_removed_because.empty()) {
        console.Error(job.InputName(), (options.dry_run ? "would not be removed, because "
                                                        : "encoded, but not removed, because ") +
                                           outcome.not_removed_because);
      }
      const std::lock_guard lock(tally_mutex);
      tally.Add(outcome, 1 + job.twins.size());
    } catch (const std::exception& failure) {
      console.Error(job.InputName(), Explain(failure));
      for (const Job& twin : job.twins) {
        console.Error(twin.input, "it is the same file as " + job.input + ", which failed");
      }
      const std::lock_guard lock(tally_mutex);
      tally.failed += 1 + job.twins.size();
    }
    if (options.action != Action::kInfo) task.Reach(1);
  };
  workers.ForEach(together.size(), [&](size_t i) { run(*together[i]); });
  for (const Job* job : alone) run(*job);
  console.Close(Summary(options, tally));
  return tally.failed + tally.not_removed > 0 ? kExitFailure : 0;
}

}  // namespace splaypix::command
