#pragma once

#include "viewer.h"

namespace splaypix::view {

// Shows the viewer in a window until the user quits. Throws, or exits with a message, where there
// is no display.
void RunWindow(Viewer& viewer);

}  // namespace splaypix::view
