#include "tests/container/band_pictures.h"
#include "tests/golden/golden_folder.h"

namespace splaypix::golden {

void AddBands() {
  for (const core::BandCase& one : core::BandCases()) AddPages(one.name, one.pages);
}

}  // namespace splaypix::golden
