// The stack that splaypix.h says a call needs. On one thread, the caller does every worker's tasks.
#include <gtest/gtest.h>
#include <pthread.h>

#include <algorithm>
#include <cstdio>

#include "codec/block/block_codec.h"
#include "codec/block/method.h"
#include "codec/transforms/enlargement.h"
#include "codec/transforms/jfif_planes.h"
#include "tests/embedding/workload.h"

namespace splaypix::embedding {
namespace {

constexpr size_t kStatedBytes = 64 * 1024;

// Runs `work` on a painted stack, and looks how much of the paint is gone.
bool Fits(size_t most_bytes, const std::function<bool()>& work) {
  constexpr uint8_t kPaint = 0xA5;
  std::vector<uint8_t> stack(1 << 20, kPaint);
  struct Run {
    const std::function<bool()>& work;
    bool well = false;
    const void* top = nullptr;
  } run{work};
  const auto start = [](void* argument) -> void* {
    Run& own = *static_cast<Run*>(argument);
    own.top = __builtin_frame_address(0);
    own.well = own.work();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstack(&attributes, stack.data(), stack.size());
  pthread_t thread;
  if (pthread_create(&thread, &attributes, start, &run) != 0) return false;
  pthread_join(thread, nullptr);
  const uint8_t* const deepest =
      &*std::ranges::find_if(stack, [](uint8_t byte) { return byte != kPaint; });
  const size_t used = static_cast<const uint8_t*>(run.top) - deepest;
  std::fprintf(stderr, "%zu bytes of stack were used\n", used);
  return run.well && used <= most_bytes;
}

TEST(Stack, EveryKindOfImageIsEncodedAndDecodedInTheStatedRoom) {
  EXPECT_TRUE(SucceedsInChild([] {
    return Fits(kStatedBytes, [] {
      return Workload().DoEverything() &&
             Workload().Encode(GoldenImage("tuned-photo-priors.spz"), SPLAYPIX_LEVEL_TUNED);
    });
  }));
}

// No encoder of ours wraps a block in every method at once, but a file may.
core::Bytes WrappedInEveryMethod(const core::Bytes& plane) {
  using core::Method;
  core::Bytes inner{ByteOf(Method::kDifferences), 1, 1, 0};
  core::Append(inner, plane);
  core::Bytes block{ByteOf(Method::kNear), 1, ByteOf(Method::kInsets), 0,
                    ByteOf(Method::kEnlarged)};
  core::Enlargement().Write(block);
  block.push_back(ByteOf(Method::kJfif));
  core::ChromaSampling().Write(block);
  block.push_back(0);  // no corrections
  core::AppendString(block, inner);
  core::AppendString(block, inner);
  core::Append(block, inner);
  return block;
}

TEST(Stack, TheDeepestNestOfBlocksLeavesHalfForTheContainerAndTheFrames) {
  for (const core::Level level : {core::Level::kFast, core::Level::kDefault, core::Level::kMax}) {
    for (const uint32_t shades : {2, 5, 256}) {
      EXPECT_TRUE(SucceedsInChild([&] {
        const core::PixelBuffer plane(128, 128, {1, 255}), block(128, 128, {3, 255});
        for (uint32_t i = 0; i < 128 * 128; ++i) {
          *plane.view().Pixel(i % 128, i / 128) = (i / 128 + (i * i * 2654435761U >> 29)) % shades;
        }
        core::Workers workers;
        const core::Bytes nest =
            WrappedInEveryMethod(EncodeBlock(plane.view(), {}, {level}, workers));
        return Fits(kStatedBytes / 2,
                    [&] { return DecodeBlock(nest, {}, block.view(), workers), true; });
      }));
    }
  }
}

}  // namespace
}  // namespace splaypix::embedding
