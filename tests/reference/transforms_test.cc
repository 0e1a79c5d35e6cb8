#include <gtest/gtest.h>

#include "formats/container/checksum.h"
#include "formats/container/header.h"
#include "formats/container/sections.h"
#include "tests/reference/agreement.h"
#include "tests/transforms/forced.h"

namespace splaypix::core {
namespace {

TEST(Reference, ReadsTheTransformsThatTheEncoderChooses) {
  ExpectAgreement(Ramp(90, 70, {4, 65535}), Level::kFast, "differences");
  ExpectAgreement(Enlarged(Photograph(40, 30, {3, 255}, 1), 30, 20), Level::kDefault, "enlarged ");
  ExpectAgreement(Enlarged(Photograph(40, 30, {3, 255}, 1), 30, 20), Level::kFast, "near enlarged ",
                  1);
  ExpectAgreement(FormerJpeg(71, 45, k420), Level::kFast, "jfif00 ");
  ExpectAgreement(FormerJpeg(71, 45, k422, 4), Level::kDefault, "jfif40 ");
  ExpectAgreement(Captioned(FormerJpeg(90, 90, k420), 4), Level::kDefault, "corrections ");
  ExpectAgreement(ImageWithInset(), Level::kFast, "insets ");
}

TEST(Reference, ReadsTransformsWithAnySettings) {
  for (const Method method : kTransformMethods) {
    for (uint32_t seed = 0; seed < 16; ++seed) {
      auto [image, block] = ForceTransform(method, seed);
      Header header;
      header.info = image.info;
      Bytes record;
      AppendHeader(record, header);
      AppendChecksum(block, PixelChecksum(image.view()));
      Bytes file = FrameFirstSection(SectionKind::kHeader, record);
      Append(file, FrameSection({SectionKind::kBlock}, block));
      reference::Picture picture = Decode(file).picture;
      const Image back =
          Paint(image.info.width, image.info.height, image.info.format, [&](int x, int y, int c) {
            return picture.At({x, y}, c);
          });
      EXPECT_EQ(back.samples, image.samples) << int{ByteOf(method)} << " " << seed;
    }
  }
}

}  // namespace
}  // namespace splaypix::core
