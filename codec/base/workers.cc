#include "codec/base/workers.h"

#include <algorithm>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "codec/base/host_process.h"

namespace splaypix::core {

Workers::Workers(int threads)
    : threads_(threads > 0 ? threads
                           : std::max(1, static_cast<int>(std::thread::hardware_concurrency()))),
      spare_(threads_ - 1) {}

bool Workers::TakeSpare() {
  for (int spare = spare_.load(); spare > 0;) {
    if (spare_.compare_exchange_weak(spare, spare - 1)) return true;
  }
  return false;
}

void Workers::ForEach(size_t count, const std::function<void(size_t)>& task, size_t most_at_once) {
  std::atomic<size_t> next = 0;
  std::mutex failure_mutex;
  std::exception_ptr failure;
  size_t failed_task = count;

  const auto run_next = [&] {
    const size_t index = next++;
    if (index >= count) return false;
    try {
      task(index);
    } catch (...) {
      next = count;
      const std::lock_guard lock(failure_mutex);
      if (index < failed_task) failed_task = index, failure = std::current_exception();
    }
    return true;
  };

  // The caller looks for spare threads before each of its tasks, as other loops give them back.
  std::vector<std::thread> helpers;
  do {
    // `next` is read once: the helpers started here advance it, and must not count twice.
    for (size_t task_for_helper = next + 1;
         task_for_helper < count && helpers.size() + 1 < most_at_once && TakeSpare();
         ++task_for_helper) {
      try {
        helpers.emplace_back([&] {
          PrepareThread();
          while (run_next()) {
          }
          ++spare_;
        });
      } catch (const std::exception&) {
        break;  // The system has no thread to give: carry on with a smaller budget.
      }
    }
  } while (run_next());

  if (!helpers.empty()) {
    ++spare_;  // A caller that only waits lends its place to the loops inside the last tasks.
    for (std::thread& helper : helpers) helper.join();
    --spare_;
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace splaypix::core
