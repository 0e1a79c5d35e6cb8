#include <gtest/gtest.h>

#include "formats/container/reader.h"
#include "tests/golden/golden_list.h"

namespace splaypix::golden {
namespace {

// Each block and frame holds a checksum of its pixels.
TEST(Golden, TheFilesOfEveryFolderDecodeToTheirChecksums) {
  core::Workers workers(2);
  int animations = 0;
  for (const auto& folder : std::filesystem::directory_iterator(kFolder.parent_path())) {
    if (!folder.is_directory() || folder.path().filename() == kFolder.filename()) continue;
    for (const Entry& entry : Entries(folder.path())) {
      if (!entry.is_image()) continue;
      const core::Bytes file = entry.Load();
      const core::SpzReader reader(file);
      EXPECT_NO_THROW(reader.Verify(workers)) << entry.name;
      animations += reader.timeline() != nullptr ? 1 : 0;
    }
  }
  EXPECT_GT(animations, 20);
}

}  // namespace
}  // namespace splaypix::golden
