// Finds the rows and columns that an enlargement repeated. It is no part of the format.
#pragma once

#include <optional>

#include "codec/base/pixels.h"
#include "codec/transforms/enlargement.h"

namespace splaypix::core {

struct FoundEnlargement {
  Enlargement enlargement;
  bool whole_factors = true;  // else its patterns are as long as the block, and may not pay
};

// Nothing for lines that repeat here and there, as in any screenshot. On such a block and on a
// photograph this gives up after a few rows.
std::optional<FoundEnlargement> FindEnlargement(ConstPixelView block);

// Whether no two neighbouring columns, or no two neighbouring rows, both differ from the one
// before, although many do.
bool HasWideColumns(ConstPixelView tile);
bool HasTallRows(ConstPixelView tile);

}  // namespace splaypix::core
