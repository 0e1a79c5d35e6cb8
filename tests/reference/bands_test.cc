#include <gtest/gtest.h>

#include "formats/container/writer.h"
#include "tests/container/band_pictures.h"
#include "tests/golden/golden_list.h"
#include "tests/reference/agreement.h"

namespace splaypix::core {
namespace {

Bytes BytesOf(const reference::Picture& picture) {
  Bytes bytes;
  for (const uint16_t sample : picture.samples) {
    bytes.push_back(sample & 255);
    if (picture.deep()) bytes.push_back(sample >> 8);
  }
  return bytes;
}

TEST(Reference, ReadsTheGoldenBandsWhichTakeEveryRoute) {
  std::string routes;
  for (const golden::Entry& entry : golden::Entries(golden::kBandFolder)) {
    golden::Hash hash;
    for (const reference::Decoded& image : DecodeAll(entry.Load())) {
      routes += image.route;
      hash.Add(BytesOf(image.picture));
    }
    EXPECT_EQ(hash.value, entry.content) << entry.name;
  }
  for (const std::string route :
       {"kind0", "kind1", "kind2",     "kind3",     "kind4", "corrected", "tail",     "step",
        "spare", "maps",  "band-term", "page-term", "wraps", "carries",   "channels", "layers",
        "mark1", "mark2", "mark3",     "mark4",     "mark5", "mark6"}) {
    EXPECT_NE(routes.find("bands-" + route + " "), std::string::npos) << route;
  }
}

TEST(Reference, ReadsTheBandsAndStacksThatTheLibraryWrites) {
  WriteOptions options;
  options.level = Level::kFast;
  options.use_page_before = true;
  Workers workers;
  for (BandCase& one : BandCases()) {
    // The twin's codes come from a band block or, after random bits, from a raw one.
    if (one.pages.size() == 1) one.pages.push_back(one.pages[0]);
    Bytes file;
    WriteSpz(one.pages, options, workers, [&](ByteSpan part) { Append(file, part); });
    const std::vector<reference::Decoded> decoded = DecodeAll(file);
    ASSERT_EQ(decoded.size(), one.pages.size());
    for (size_t i = 0; i < decoded.size(); ++i) {
      EXPECT_TRUE(BytesOf(decoded[i].picture) == one.pages[i].samples) << one.name;
    }
  }
}

}  // namespace
}  // namespace splaypix::core
