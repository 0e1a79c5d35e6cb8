#include <gtest/gtest.h>

#include <set>

#include "codec/base/simd.h"
#include "formats/byte_files/byte_file.h"
#include "formats/container/reader.h"
#include "formats/container/writer.h"
#include "tests/golden/description.h"

namespace splaypix::golden {
namespace {

TEST(Golden, TheFilesAreThoseOfTheList) {
  std::set<std::string> present, listed{"hashes.txt"};
  for (const auto& file : std::filesystem::directory_iterator(kFolder)) {
    present.insert(file.path().filename().string());
  }
  for (const Entry& entry : Entries()) {
    listed.insert(entry.name);
    EXPECT_EQ(Hash().Add(entry.Load()).value, entry.file) << entry.name;
  }
  EXPECT_EQ(present, listed);
}

// Later releases add their files after these, with a test like this one.
TEST(Golden, TheFirstReleasesLinesAreUnchanged) {
  constexpr size_t kLines = 106;
  const std::vector<Entry> entries = Entries();
  ASSERT_GE(entries.size(), kLines);
  uint64_t sum = 0;
  for (const Entry& entry : std::span(entries).first(kLines)) {
    sum += entry.file + entry.content + entry.description;
  }
  EXPECT_EQ(sum, 0x9137AB9FECF25952U);
}

void ExpectImages(const Entry& entry, int threads) {
  SCOPED_TRACE(entry.name + " with " + core::InstructionSet());
  const core::Bytes file = entry.Load();
  const core::SpzReader reader(file);
  core::Workers workers(threads);
  Hash content, description;
  for (size_t index = 0; index < reader.image_count(); ++index) {
    const core::Image image = reader.DecodeImage(index, workers);
    content.Add(image.samples);
    AddDescription(image.info, reader.coding(index).near, description);
  }
  EXPECT_EQ(content.value, entry.content);
  EXPECT_EQ(description.value, entry.description);
}

TEST(Golden, ImagesDecodeWithEveryInstructionSet) {
  int threads = 0;
  for (const core::SimdTarget& target : core::AvailableTargets()) {
    ASSERT_TRUE(core::UseInstructionSet(target.name));
    ++threads;
    for (const Entry& entry : Entries()) {
      if (entry.is_image()) ExpectImages(entry, threads);
    }
  }
  core::UseInstructionSet(core::AvailableTargets().front().name);
}

TEST(Golden, BandsAndStacksDecode) {
  const std::vector<Entry> entries = Entries(kBandFolder);
  EXPECT_GE(entries.size(), 22U);
  for (const Entry& entry : entries) {
    EXPECT_EQ(Hash().Add(entry.Load()).value, entry.file) << entry.name;
    ExpectImages(entry, 2);
  }
}

#ifdef __aarch64__
TEST(Golden, NeonIsAmongThem) { EXPECT_STREQ(core::InstructionSet(), "NEON"); }
#endif

TEST(Golden, ByteFilesDecode) {
  for (const Entry& entry : Entries()) {
    if (entry.is_image()) continue;
    const bool scrambled = entry.name.find("scrambled") != std::string::npos;
    const core::Bytes content = core::ReadByteFile(entry.Load(), scrambled ? kKey : "");
    EXPECT_EQ(Hash().Add(content).value, entry.content) << entry.name;
  }
}

// On another processor, this is the one test of the encoder's kernels.
TEST(Golden, PhotographsSurviveBeingWrittenAgain) {
  core::Workers workers(1);
  for (const std::string level : {"fast", "default", "max"}) {
    const core::Bytes file = Entry{level + "-photo-rgba16.spz"}.Load();
    const core::SpzReader reader(file);
    const core::Image image = reader.DecodeImage(0, workers);
    core::WriteOptions options;
    options.level = reader.coding().level;
    const core::Bytes again = core::EncodeSpz(image, options, workers);
    EXPECT_EQ(core::SpzReader(again).DecodeImage(0, workers).samples, image.samples) << level;
  }
}

}  // namespace
}  // namespace splaypix::golden
