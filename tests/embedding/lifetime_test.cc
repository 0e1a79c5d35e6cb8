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

// For handlers, which take no argument.
splaypix_level handler_level;
std::atomic<int> rounds = 0;

void WorkOrFail(splaypix_level level) {
  if (!Workload{.threads = 2}.RoundTrip(level)) _exit(1);
  ++rounds;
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
    handler_level = level;
    EXPECT_TRUE(SucceedsInChild([&]() -> bool {
      EndAfter([] { WorkOrFail(handler_level); });
      WorkOrFail(level);
      std::exit(1);
    })) << level;
  }
}

TEST(Lifetime, AThreadMayWorkWhileAnotherExits) {
  for (const splaypix_level level : kLevels) {
    EXPECT_TRUE(SucceedsInChild([&]() -> bool {
      EndAfter([] { AwaitRounds(2); });
      std::thread([=] {
        for (;;) WorkOrFail(level);
      }).detach();
      AwaitRounds(1);
      std::exit(1);
    })) << level;
  }
}

// The child starts anew and never returns to the call in which it was forked. So for the child,
// that call is as if on a thread that the fork left behind, with whatever locks it held.
TEST(Lifetime, AChildThatIsForkedDuringTheFirstUseMayWork) {
  for (const splaypix_level level : {SPLAYPIX_LEVEL_DEFAULT, SPLAYPIX_LEVEL_MAX}) {
    handler_level = level;
    EXPECT_TRUE(SucceedsInChild([&] {
      scarcity.sparseness = 50;
      scarcity.instead = [] {
        const bool well = SucceedsInChild([] {
          scarcity.refusal = Refusal::kNone;
          alarm(60);
          return Workload().RoundTrip(handler_level);
        });
        if (!well) _exit(1);
        ++rounds;
      };
      const auto interrupted = [](const Call& call) {
        scarcity.refusal = Refusal::kOncePerPlace;
        const splaypix_status status = call();
        scarcity.refusal = Refusal::kNone;
        return status;
      };
      return Workload{1, interrupted}.RoundTrip(level) && rounds >= 5;
    })) << level;
  }
}

bool LoadDecodeAndUnload(const std::vector<uint8_t>& file) {
  void* const library = dlopen(SMALL_DECODER, RTLD_NOW | RTLD_LOCAL);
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
  const std::string symbols = OutputOf("nm '" LIBRARY "' '" SMALL_DECODER "'");
  ASSERT_NE(symbols.find("splaypix_decode"), std::string::npos);
  for (const char* cause :
       {"_GLOBAL__sub_", "__cpu_indicator_init", "__cxa_guard_", "atexit", "pthread_once",
        "__call_once", "pthread_key_create", "__tls_get_addr"}) {
    EXPECT_EQ(symbols.find(cause), std::string::npos) << cause << ": use codec/base/made_once.h";
  }
}

}  // namespace
}  // namespace splaypix::embedding
