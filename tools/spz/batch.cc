#include "tools/spz/batch.h"

#include <algorithm>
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
  uint64_t done = 0, failed = 0, skipped = 0;
  Sizes sizes;
};

std::string Saving(const Sizes& sizes) {
  const bool grew = sizes.written > sizes.read;
  const uint64_t change = grew ? sizes.written - sizes.read : sizes.read - sizes.written;
  const double share = static_cast<double>(change) / static_cast<double>(sizes.read);
  return (grew ? ", larger by " : ", saved ") + HumanSize(change) + " (" +
         std::to_string(std::lround(100 * share)) + "%)";
}

std::string Summary(Action action, const Tally& tally) {
  if (action == Action::kInfo || (tally.done == 0 && tally.failed == 1)) return "";
  std::string line = Counted(tally.done, "file");
  if (action == Action::kVerify) {
    line += " intact";
  } else {
    line += action == Action::kEncode ? " encoded" : " decoded";
    if (tally.done > 0) {
      line += ": " + HumanSize(tally.sizes.read) + " to " + HumanSize(tally.sizes.written);
      if (action == Action::kEncode) line += Saving(tally.sizes);
    }
  }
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

int RunBatch(const Options& options, const std::function<Sizes(Task&)>& action) {
  const Plan plan = MakePlan(options);
  Console console(options.quiet);
  for (const std::string& image : plan.unread_images) {
    console.Note(image, "skipped: spz does not read ." + ExtensionOf(image) + " files");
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
      const Sizes sizes = action(task);
      const std::lock_guard lock(tally_mutex);
      ++tally.done;
      tally.sizes.read += sizes.read;
      tally.sizes.written += sizes.written;
    } catch (const std::exception& failure) {
      console.Error(job.InputName(), Explain(failure));
      const std::lock_guard lock(tally_mutex);
      ++tally.failed;
    }
    if (options.action != Action::kInfo) task.Reach(1);
  };
  workers.ForEach(together.size(), [&](size_t i) { run(*together[i]); });
  for (const Job* job : alone) run(*job);
  console.Close(Summary(options.action, tally));
  return tally.failed > 0 ? kExitFailure : 0;
}

}  // namespace splaypix::command
