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

TEST(Transforms, AreExactOnCollagesOfAnyShape) {
  constexpr SampleFormat kRgb{3, 255};
  std::mt19937 random(1);
  const auto up_to = [&](uint32_t most) { return 1 + static_cast<uint32_t>(random() % most); };
  Workers workers;
  for (int round = 0; round < 24; ++round) {
    const uint32_t width = up_to(round % 4 == 0 ? 3 : 260),
                   height = up_to(round % 4 == 1 ? 3 : 200);
    Image image = round % 2 == 0 ? Text(width, height) : Ramp(width, height, kRgb);
    for (int part = 0; part < 2; ++part) {
      const uint32_t w = std::max(up_to(width), up_to(width)),
                     h = std::max(up_to(height), up_to(height));
      const uint32_t kind = up_to(3);
      const Image source = kind == 1   ? Ramp(w, h, kRgb)
                           : kind == 2 ? FormerJpeg(w, h, k420, 3, 4)
                                       : Enlarged(Noise(w, h, kRgb, 1), 10 * up_to(3), 20);
      image = Pasted(image, Cropped(source, {0, 0, w, h}), up_to(width - w + 1) - 1,
                     up_to(height - h + 1) - 1);
    }
    Image back = Blank(image);
    BlockTrace trace;
    DecodeBlock(EncodeBlock(image.view(), {}, Level::kDefault, workers), {}, back.view(), workers,
                &trace);
    EXPECT_EQ(back.samples, image.samples) << round;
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
