// Lean streams, counted, streamed and in slices, and the models of steps and of blending.
#include "tests/drawn/pictures.h"
#include "tests/golden/golden_folder.h"

namespace splaypix::golden {

void AddDrawnModels() {
  using namespace core;
  AddImages("lean-types", {Drawing({1, 100}), Drawing({2, 255}), Drawing({3, 255}),
                           Drawing({4, 255}), Drawing({1, 4095})});
  AddImages("lean-flags", {Drawing({4, 255}, 1, true, 255), Drawing({2, 65535}, 257, false, 514)});
  AddImages("lean-strips", {BusyDrawing(61, 1, {3, 255}), BusyDrawing(2, 61, {4, 255})});
  AddAsDrawn("lean-streamed-rgba", BusyDrawing(161, 120, {4, 255}), Level::kFast);
  AddAsDrawn("lean-streamed-grey16", BusyDrawing(180, 170, {1, 65535}), Level::kFast);
  AddAsDrawn("lean-slices", WideScreen({1, 255}), Level::kFast);
  AddAsBlended("blended-page", ScannedPage(131, 97), {255, 0});
  AddAsBlended("blended-rgb16", Halftone(61, 50, {3, 65535}), {0, 0x55557FFFFFFF});
  AddAsDrawn("steps-depth", DepthMap(150, 100), Level::kDefault);
  const Image photo = Photograph(120, 90, {1, 4}, 1);
  AddAsDrawn("steps-five-shades",
             Paint(120, 90, {3, 255},
                   [&](uint32_t x, uint32_t y, int) { return 60 * photo.view().Sample(x, y, 0); }),
             Level::kDefault);
}

}  // namespace splaypix::golden
