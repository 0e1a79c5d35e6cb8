#pragma once

#include <span>
#include <string>

#include "tools/bench/measure.h"

namespace splaypix::bench {

// An SVG with a row for each set: size against encoding speed, and against decoding speed. A codec
// that could not store every image of a set is left out of that row.
std::string Plot(std::span<const SetResults> sets, const std::string& caption);

}  // namespace splaypix::bench
