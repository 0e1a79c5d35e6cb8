// The library in a process that has run out of memory or of threads.
#include "tests/embedding/scarcity.h"

#include <gtest/gtest.h>
#include <sys/mman.h>

#include "tests/embedding/workload.h"

namespace splaypix::embedding {
namespace {

// What a child tells its parent.
struct Outcome {
  int64_t allocations_kept = 0;
  int failed_calls = 0;
};

// Makes each call again for as long as it fails for want of memory.
Outcome WorkWith(Refusal refusal, uint32_t threads, int sparseness = 1) {
  auto* const outcome = static_cast<Outcome*>(
      mmap(nullptr, sizeof(Outcome), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0));
  const auto persist = [&](const Call& call) {
    for (;; ++outcome->failed_calls) {
      scarcity.refused = false;
      scarcity.refusal = refusal;
      const splaypix_status status = call();
      scarcity.refusal = Refusal::kNone;
      if (status != SPLAYPIX_OUT_OF_MEMORY || !scarcity.refused) return status;
    }
  };
  EXPECT_TRUE(SucceedsInChild([&] {
    scarcity.sparseness = sparseness;
    const int64_t before = scarcity.live_allocations;
    const bool well = Workload{threads, persist}.DoEverything();
    outcome->allocations_kept = scarcity.live_allocations - before;
    return well;
  }));
  return *outcome;
}

TEST(Scarcity, AFailedAllocationIsReportedLeaksNothingAndCanBeRetried) {
  const Outcome outcome = WorkWith(Refusal::kAndAllAfter, 2, 16);
  EXPECT_GT(outcome.failed_calls, 100);
  EXPECT_EQ(outcome.allocations_kept, WorkWith(Refusal::kNone, 2).allocations_kept);
}

// Takes minutes: run it with --gtest_also_run_disabled_tests.
TEST(Scarcity, DISABLED_ThatHoldsAtEveryPlace) {
  const int64_t tables = WorkWith(Refusal::kNone, 1).allocations_kept;
  for (const Outcome outcome :
       {WorkWith(Refusal::kAndAllAfter, 1), WorkWith(Refusal::kOncePerPlace, 2)}) {
    EXPECT_GT(outcome.failed_calls, 1000);
    EXPECT_EQ(outcome.allocations_kept, tables);
  }
}

TEST(Scarcity, TheWorkGoesOnWithTheThreadsThatStart) {
  for (const int allowed : {0, 1}) {
    EXPECT_TRUE(SucceedsInChild([&] {
      const auto ration = [&](const Call& call) {
        scarcity.threads_left = allowed;
        return call();
      };
      const Workload workload{4, ration};
      return workload.Encode(GoldenImage("four-blocks.spz"), SPLAYPIX_LEVEL_DEFAULT) &&
             workload.Decode(GoldenImage("lean-slices.spz")) &&
             workload.Decode(GoldenImage("transform-jfif-420.spz")) && scarcity.threads_refused > 0;
    }));
  }
}

}  // namespace
}  // namespace splaypix::embedding
