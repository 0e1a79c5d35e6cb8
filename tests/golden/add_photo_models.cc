// Photo streams of model 3, with changed shapes, variants and priors, and of model 4.
#include "tests/golden/golden_folder.h"
#include "tests/tuning/fixtures.h"

namespace splaypix::golden {

void AddPhotoModels() {
  using namespace core;
  AddAsPhoto("tuned-photo-grey", Demosaiced(150, 120, {1, 255}), Level::kTuned);
  AddAsPhoto("tuned-photo-rgba", Demosaiced(140, 120, {4, 63}), Level::kTuned);
  AddAsPhoto("tuned-photo-priors", Noise(150, 120, {1, 2}, 1), Level::kTuned);
  AddAsPhoto("fast4-photo-rgba", Photograph(70, 40, {4, 255}, 3), Level::kFast);
  AddAsPhoto("fast4-photo-grainy", Grainy({3, 255}), Level::kFast);
  AddAsPhoto("fast4-photo-grey16", Grainy({1, 65535}), Level::kFast);
}

}  // namespace splaypix::golden
