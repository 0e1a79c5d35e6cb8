// Photo streams of model 3, with changes to shapes and to variants.
#include "tests/golden/golden_folder.h"
#include "tests/tuning/fixtures.h"

namespace splaypix::golden {

void AddTunedPhotos() {
  using namespace core;
  AddAsPhoto("tuned-photo-grey", Demosaiced(150, 120, {1, 255}), Level::kTuned);
  AddAsPhoto("tuned-photo-rgba", Demosaiced(140, 120, {4, 63}), Level::kTuned);
}

}  // namespace splaypix::golden
