#include "tests/reference/animation.h"

#include <gtest/gtest.h>

#include "tests/golden/golden_list.h"
#include "tests/reference/agreement.h"

namespace splaypix::core {
namespace {

uint64_t HashOf(const std::vector<reference::Picture>& pictures) {
  golden::Hash hash;
  for (const reference::Picture& picture : pictures) {
    for (const uint16_t sample : picture.samples) {
      const std::array<uint8_t, 2> bytes = {static_cast<uint8_t>(sample),
                                            static_cast<uint8_t>(sample >> 8)};
      hash.Add(std::span(bytes).first(picture.deep() ? 2 : 1));
    }
  }
  return hash.value;
}

TEST(Reference, PlaysTheGoldenAnimationsWhichUseEveryMethod) {
  std::string routes;
  for (const golden::Entry& entry : golden::Entries(golden::kFolder.parent_path() / "frames")) {
    const Bytes file = entry.Load();
    const reference::Played played = reference::Play(Decode(file), TrainedData());
    EXPECT_EQ(HashOf(played.frames), entry.content) << entry.name;
    EXPECT_EQ(HashOf(played.canvases), entry.description) << entry.name;
    routes += played.route;
  }
  for (const char* part : {"slab0", "slab1", "slab2", "slab3", "slab4", "motion", "holes", "mask",
                           "palette", "indexed-key", "rgba-key"}) {
    EXPECT_NE(routes.find(part), std::string::npos) << part;
  }
}

}  // namespace
}  // namespace splaypix::core
