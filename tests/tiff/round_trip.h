#pragma once

#include "tests/files/expect.h"
#include "tests/files/tiff_fixtures.h"
#include "tests/tiff/reference.h"

namespace splaypix::fixtures {

inline Bytes WriteAgain(ByteSpan file) {
  return core::WriteImageFile(core::ReadImageFile(file), core::SourceFormat::kTiff);
}

inline testing::AssertionResult SameSamples(ByteSpan one, ByteSpan other) {
  const std::vector<Image> ours = core::ReadImageFile(one), theirs = core::ReadImageFile(other);
  const auto same = [](const Image& a, const Image& b) {
    return a.samples == b.samples && BandFormatOf(a.info) == BandFormatOf(b.info);
  };
  return testing::AssertionResult(std::ranges::equal(ours, theirs, same));
}

inline testing::AssertionResult SameTiff(ByteSpan one, ByteSpan other) {
  if (reference::ReadTiff(one) != reference::ReadTiff(other)) {
    return testing::AssertionFailure() << "the pages or tags differ";
  }
  return SameSamples(one, other);
}

}  // namespace splaypix::fixtures
