#include <gtest/gtest.h>

#include "tests/drawn/pictures.h"
#include "tests/reference/agreement.h"

namespace splaypix::core {
namespace {

TEST(Reference, ReadsStreamedLetters) {
  for (const SampleFormat format : {SampleFormat{4, 255}, {2, 65535}}) {
    ExpectAgreement(BusyDrawing(201, 150, format), Level::kFast, "streamed");
  }
}

TEST(Reference, ReadsCellsWhosePixelsKnowNoNeighbour) {
  for (const uint32_t narrow : {1, 2, 3, 5}) {
    ExpectAgreement(BusyDrawing(61, narrow, {3, 255}), Level::kDefault, "counted");
    ExpectAgreement(BusyDrawing(narrow, 61, {3, 255}), Level::kDefault, "counted");
  }
}

TEST(Reference, ReadsBlendedPixelsAlsoInCutCells) {
  ExpectAgreement(Halftone(303, 298, {1, 1}), Level::kFast, "drawn6");
}

TEST(Reference, ReadsALeanPage) { ExpectAgreement(ScannedPage(150, 100), Level::kFast, "drawn4"); }

TEST(Reference, ReadsSteps) { ExpectAgreement(DepthMap(200, 150), Level::kDefault, "drawn5"); }

}  // namespace
}  // namespace splaypix::core
