#include "codec/base/workers.h"

#include <gtest/gtest.h>

#include <chrono>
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

TEST(Workers, TheWholeBudgetRunsAtOnceAgainAndAgain) {
  Workers workers(3);
  for (int round = 0; round < 3; ++round) {
    std::atomic<int> arrived = 0;
    const auto give_up = std::chrono::steady_clock::now() + std::chrono::seconds(30);
    workers.ForEach(3, [&](size_t) {
      ++arrived;
      while (arrived < 3 && std::chrono::steady_clock::now() < give_up) std::this_thread::yield();
      EXPECT_EQ(arrived, 3);
    });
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
