#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>

namespace splaypix::core {

// A budget of threads that nested loops share: files, the blocks of a file, the slices of a block.
// No thread exists outside ForEach(), so an unused budget costs nothing.
class Workers {
 public:
  // 0 means one thread per processor.
  explicit Workers(int threads = 1);

  int threads() const { return threads_; }

  // Runs task(0) to task(count - 1), started in order, on the caller and on whatever threads are
  // spare. After a task throws no more are started, and the lowest-numbered failure is rethrown.
  // Threads beyond `most_at_once` are left to the loops inside the tasks.
  void ForEach(size_t count, const std::function<void(size_t)>& task,
               size_t most_at_once = SIZE_MAX);

 private:
  bool TakeSpare();

  int threads_;
  std::atomic<int> spare_;
};

}  // namespace splaypix::core
