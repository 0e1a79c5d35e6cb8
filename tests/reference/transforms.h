#pragma once

#include "tests/reference/basics.h"

namespace splaypix::reference {

// As DecodeBlock(), for a method above 4 whose byte has been read.
void DecodeTransformed(int method, Reader in, const Palette& palette, const Trained& trained,
                       Picture& picture, std::string& route);

}  // namespace splaypix::reference
