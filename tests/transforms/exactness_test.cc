#include <gtest/gtest.h>

#include "codec/base/simd.h"
#include "codec/block/block_codec.h"
#include "codec/transforms/jfif_colour.h"
#include "tests/transforms/forced.h"

namespace splaypix::core {
namespace {

TEST(Transforms, AreExactWithAnySettingsOnEveryInstructionSet) {
  Workers workers;
  for (const Method method : kTransformMethods) {
    for (uint32_t seed = 0; seed < 40; ++seed) {
      const auto [image, data] = ForceTransform(method, seed);
      const Rect area{1, 1, image.info.width, image.info.height};
      // Inside a larger image, which must stay as it is.
      const Image frame = Noise(area.width + 3, area.height + 2, image.info.format, 1);
      for (const SimdTarget& target : AvailableTargets()) {
        UseInstructionSet(target.name);
        Image back = frame;
        DecodeBlock(data, {}, back.view().Crop(area), workers);
        EXPECT_EQ(back.samples, Pasted(frame, image, 1, 1).samples)
            << int{ByteOf(method)} << " " << seed << " " << target.name;
      }
      UseInstructionSet(AvailableTargets()[0].name);
    }
  }
}

TEST(JfifColour, AColourThatIsNotClippedTellsItsPlanes) {
  int wrong = 0, checked = 0;
  for (int i = 0; i < 256 * 256; ++i) {
    const Chroma chroma{i % 256, i / 256};
    const std::array<int, 3> offsets = ColourOffsets(chroma);
    const int luma = 1 - *std::min_element(offsets.begin(), offsets.end());
    if (luma + *std::max_element(offsets.begin(), offsets.end()) >= 255) continue;
    const uint8_t rgb[] = {static_cast<uint8_t>(luma + offsets[0]),
                           static_cast<uint8_t>(luma + offsets[1]),
                           static_cast<uint8_t>(luma + offsets[2])};
    ++checked;
    wrong += !OnLattice(rgb) || LumaOf(rgb) != luma || ChromaOf(rgb).cb != chroma.cb ||
             ChromaOf(rgb).cr != chroma.cr;
  }
  EXPECT_GT(checked, 40000);
  EXPECT_EQ(wrong, 0);
}

TEST(ChromaRecovery, GetsNearlyAllPixelsRight) {
  for (const ChromaSampling& sampling : {k420, k422}) {
    const Image image = FormerJpeg(128, 128, sampling);
    EXPECT_LT(RecoverSmallPlanes(image.view(), sampling, MakeJfifPlanes(sampling, image.view())),
              128 * 128 / 50);
  }
}

}  // namespace
}  // namespace splaypix::core
