// Insets, enlargements, JFIF planes and differences.
#include "tests/golden/golden_folder.h"
#include "tests/transforms/pictures.h"

namespace splaypix::golden {

void AddTransforms() {
  using namespace core;
  AddImages("transform-differences",
            {Ramp(90, 70, {3, 255}), Ramp(90, 70, {4, 65535}), Ramp(90, 70, {3, 1000}),
             Ramp(1, 200, {3, 255}), ColourTable(16), Dithered(160, 128, 1)});
  const Image small = Photograph(36, 34, {1, 255}, 1);
  AddImages("transform-enlarged",
            {Cropped(Enlarged(small, 30, 20), {1, 1, 100, 60}), Enlarged(small, 15, 27),
             Enlarged(Photograph(12, 12, {3, 65535}, 2), 110, 10),
             Enlarged(Ramp(128, 1, {3, 255}), 20, 200)});
  WriteOptions near;
  near.near = 1;
  AddImages("transform-near-enlarged", {Enlarged(small, 20, 20)}, near);

  constexpr ChromaAxis kCropped{ChromaAxis::kSmooth, 1}, kRepeated{ChromaAxis::kRepeated, 1};
  AddImages("transform-jfif-444", {FormerJpeg(41, 30, k444, 4)});
  AddImages("transform-jfif-420", {Captioned(FormerJpeg(60, 60, k420), 3)});
  AddImages("transform-jfif-422",
            {FormerJpeg(41, 30, k422), FormerJpeg(41, 30, {kFullAxis, kCropped, {4, 0, 8, 0}})});
  AddImages("transform-jfif-cropped", {FormerJpeg(41, 30, {kCropped, kCropped, {7, 7, 8, 8}}),
                                       FormerJpeg(41, 30, {kRepeated, kRepeated, {}})});
  AddImages("transform-insets", {ImageWithInset()});
}

}  // namespace splaypix::golden
