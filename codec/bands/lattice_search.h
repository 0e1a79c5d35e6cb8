// Finds the whole numbers behind floats, and how they were scaled.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "codec/bands/floats.h"

namespace splaypix::core::bands {

struct FoundLattice {
  Lattice lattice;
  int correction_cost = 0;  // of a point, in 256ths of a bit
};

// `samples` are finite, and rise.
std::optional<FoundLattice> FindLattice(std::span<const Word> samples, const FloatLayout& layout);

}  // namespace splaypix::core::bands
