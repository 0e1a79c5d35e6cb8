#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>

#include "formats/container/reader.h"
#include "tests/embedding/workload.h"

namespace splaypix::embedding {
namespace {

using testing::HasSubstr;

TEST(SmallDecoder, IsBelow800kBWhenStripped) {
#if !defined(__x86_64__) || defined(__clang__) || !defined(NDEBUG)
  GTEST_SKIP() << "the bound is for a release build by gcc on x86-64";
#endif
  const std::string size =
      OutputOf("f=$(mktemp) && strip -o $f '" SMALL_DECODER "' && wc -c <$f; rm $f");
  EXPECT_LT(std::stoi(size), 800'000);
}

TEST(SmallDecoder, ReadsAllButMaxAndThePapersCoders) {
  int count = 0;
  for (const golden::Entry& entry : GoldenImages()) {
    const core::Bytes file = entry.Load();
    const core::Coding coding = core::SpzReader(file).coding();
    if (coding.level == core::Level::kMax || coding.coder == core::BlockCoder::kClassic) continue;
    EXPECT_TRUE(Workload{.threads = 2}.Decode(entry));
    ++count;
  }
  EXPECT_GT(count, 90);
}

TEST(SmallDecoder, DoesSoWithoutAvx2) {
#ifndef __x86_64__
  GTEST_SKIP() << "there is only one set of kernels";
#endif
  if (OutputOf("command -v qemu-x86_64").empty()) GTEST_SKIP() << "needs qemu-user";
  const std::string self = std::filesystem::read_symlink("/proc/self/exe");
  EXPECT_THAT(OutputOf("qemu-x86_64 -cpu Nehalem '" + self + "' --gtest_filter=*.ReadsAllBut*"),
              HasSubstr("[  PASSED  ] 1 test"));
}

TEST(SmallDecoder, NamesWhatItLacks) {
  for (const auto& [name, part] : {std::pair{"max-photo-yuv.spz", "level max"},
                                   {"max-drawn-rgba.spz", "level max"},
                                   {"max-drawn-two-colours.spz", "level max"},
                                   {"classic-splay.spz", "the papers' coders"}}) {
    const core::Bytes file = GoldenImage(name).Load();
    splaypix_reader* reader = nullptr;
    ASSERT_EQ(splaypix_open(file.data(), file.size(), nullptr, &reader, nullptr), SPLAYPIX_OK);
    core::Bytes pixels(1 << 20);
    splaypix_error error;
    EXPECT_EQ(splaypix_decode(reader, 0, nullptr, SPLAYPIX_STORED, pixels.data(), pixels.size(), 0,
                              nullptr, &error),
              SPLAYPIX_UNSUPPORTED);
    EXPECT_EQ(error.message,
              "the file needs " + std::string(part) + ", which this small decoder lacks");
    splaypix_close(reader);
  }
}

}  // namespace
}  // namespace splaypix::embedding
