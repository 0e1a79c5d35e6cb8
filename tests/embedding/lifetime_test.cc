// The library at the edges of a process's life.
#include <dlfcn.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <atomic>
#include <cstdlib>
#include <thread>

#include "tests/embedding/scarcity.h"
#include "tests/embedding/workload.h"

namespace splaypix::embedding {
namespace {

// For exit handlers, which take no argument.
splaypix_level level_at_exit;
std::atomic<int> rounds = 0;

void WorkOrFail(splaypix_level level) {
  if (!Workload{.threads = 2}.RoundTrip(level)) _exit(1);
  ++rounds;
}

void WorkInBackground(splaypix_level level) {
  std::thread([=] {
    for (;;) WorkOrFail(level);
  }).detach();
}

void AwaitRounds(int count) {
  for (const int goal = rounds + count; rounds < goal;) usleep(1000);
}

// Handlers run in reverse, so these come after the destructors of all that a first use made. The
// test's own statics are older, and outlive them.
void EndAfter(void (*handler)()) {
  std::atexit([] { _exit(0); });
  std::atexit(handler);
}

TEST(Lifetime, AnExitHandlerMayEncodeAndDecode) {
  for (const splaypix_level level : kLevels) {
    level_at_exit = level;
    EXPECT_TRUE(SucceedsInChild([&]() -> bool {
      EndAfter([] { WorkOrFail(level_at_exit); });
      WorkOrFail(level);
      std::exit(1);
    })) << level;
  }
}

TEST(Lifetime, AThreadMayWorkWhileAnotherExits) {
  for (const splaypix_level level : kLevels) {
    EXPECT_TRUE(SucceedsInChild([&]() -> bool {
      EndAfter([] { AwaitRounds(2); });
      WorkInBackground(level);
      AwaitRounds(1);
      std::exit(1);
    })) << level;
  }
}

// The moments are counted in allocations, so most of them are in the middle of making a table.
TEST(Lifetime, AChildThatIsForkedDuringTheFirstUseMayWork) {
  for (const splaypix_level level : kLevels) {
    EXPECT_TRUE(SucceedsInChild([&] {
      const int64_t before = scarcity.live_allocations;
      WorkInBackground(level);
      bool well = true;
      for (int64_t made = 0; made < 3000 && rounds == 0; made += 300) {
        while (scarcity.live_allocations < before + made && rounds == 0) std::this_thread::yield();
        well &= SucceedsInChild([&] { return alarm(60), Workload().RoundTrip(level); });
      }
      return well;
    })) << level;
  }
}

bool LoadDecodeAndUnload(const std::vector<uint8_t>& file) {
  void* const library = dlopen(DECODER_LIBRARY, RTLD_NOW | RTLD_LOCAL);
#define FROM_LIBRARY(name) reinterpret_cast<decltype(&(name))>(dlsym(library, #name))
  splaypix_reader* reader = nullptr;
  std::vector<uint8_t> pixels(1 << 24);
  const splaypix_options options{.struct_size = sizeof options, .threads = 3};
  FROM_LIBRARY(splaypix_open)(file.data(), file.size(), nullptr, &reader, nullptr);
  const splaypix_status status = FROM_LIBRARY(splaypix_decode)(
      reader, 0, nullptr, SPLAYPIX_STORED, pixels.data(), pixels.size(), 0, &options, nullptr);
  FROM_LIBRARY(splaypix_close)(reader);
  return dlclose(library) == 0 && status == SPLAYPIX_OK;
}

TEST(Lifetime, LoadingAndUnloadingAgainLeaksNothing) {
  const std::vector<uint8_t> file = GoldenImage("transform-jfif-420.spz").Load();
  EXPECT_TRUE(SucceedsInChild([&] {
    if (!LoadDecodeAndUnload(file)) return false;
    const int64_t after_first = scarcity.live_allocations;
    return LoadDecodeAndUnload(file) && scarcity.live_allocations == after_first;
  }));
}

// A race is hard to catch in the act, but each of its causes leaves a symbol.
TEST(Lifetime, NothingIsConstructedAtLoadGuardedByALockOrDestroyedAtExit) {
  const std::string symbols = OutputOf("nm '" LIBRARY "'");
  ASSERT_NE(symbols.find("splaypix_decode"), std::string::npos);
  for (const char* cause :
       {"_GLOBAL__sub_", "__cpu_indicator_init", "__cxa_guard_", "atexit", "pthread_once",
        "__call_once", "pthread_key_create", "__tls_get_addr"}) {
    EXPECT_EQ(symbols.find(cause), std::string::npos) << cause << ": use codec/base/made_once.h";
  }
}

}  // namespace
}  // namespace splaypix::embedding
