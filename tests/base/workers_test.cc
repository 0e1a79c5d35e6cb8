#include "codec/base/workers.h"

#include <gtest/gtest.h>

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <stdexcept>
#include <thread>
#include <vector>

namespace splaypix::core {
namespace {

TEST(Workers, NestedLoopsRunEveryTaskOnce) {
  for (const int threads : {0, 1, 2, 7}) {
    Workers workers(threads);
    std::vector<std::atomic<int>> runs(400);
    workers.ForEach(20, [&](size_t outer) {
      workers.ForEach(20, [&](size_t inner) { ++runs[20 * outer + inner]; });
    });
    workers.ForEach(0, [&](size_t) { ++runs[0]; });
    for (const auto& count : runs) ASSERT_EQ(count, 1);
  }
}

TEST(Workers, OneThreadMeansTheCallerInOrder) {
  const std::thread::id caller = std::this_thread::get_id();
  size_t next = 0;
  Workers(1).ForEach(50, [&](size_t task) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    EXPECT_EQ(task, next++);
  });
  EXPECT_EQ(next, 50U);
}

// With a large budget, the first helpers are at work while the last are still to be started.
TEST(Workers, TheWholeBudgetRunsAtOnceAgainAndAgain) {
  for (const int threads : {2, 3, 32}) {
    Workers workers(threads);
    for (int round = 0; round < 20; ++round) {
      std::mutex mutex;
      std::condition_variable arrival;
      int arrived = 0;
      bool all_met = true;
      const auto give_up = std::chrono::steady_clock::now() + std::chrono::seconds(30);
      workers.ForEach(threads, [&](size_t) {
        std::unique_lock lock(mutex);
        if (++arrived == threads) arrival.notify_all();
        if (!arrival.wait_until(lock, give_up, [&] { return arrived == threads; })) all_met = false;
      });
      ASSERT_TRUE(all_met) << threads << " threads, round " << round;
    }
  }
}

TEST(Workers, NoMoreRunAtOnceThanAskedFor) {
  std::atomic<int> running = 0;
  const auto task = [&](size_t) {
    EXPECT_LE(++running, 2);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    --running;
  };
  Workers(8).ForEach(40, task, 2);
}

TEST(Workers, TheLowestFailureIsRethrown) {
  for (const int threads : {1, 4}) {
    try {
      Workers(threads).ForEach(100, [](size_t task) {
        if (task >= 10) throw std::runtime_error(std::to_string(task));
      });
      ADD_FAILURE() << "nothing was thrown";
    } catch (const std::runtime_error& error) {
      EXPECT_STREQ(error.what(), "10");
    }
  }
}

}  // namespace
}  // namespace splaypix::core
