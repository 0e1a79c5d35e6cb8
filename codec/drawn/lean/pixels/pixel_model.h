// What the lean stream's models of single pixels have in common.
#pragma once

#include <cstdint>

#include "codec/drawn/lean/patches/tile_window.h"
#include "codec/drawn/patches/operations.h"
#include "codec/drawn/prediction/stencils.h"

namespace splaypix::core::drawn::lean {

// A cell whose pixels are to be coded singly.
struct Cell {
  Op op;  // kSplit, kHinted, or kNewRun for only the first pixel
  const CellPlan& plan;
  Colour*
      corner;  // in the TileWindow. The encoder finds the pixels there, the decoder writes them.
  Colour run;
  const Colour* hints;  // for kHinted: the cell that the vector leads to, with the window's stride

  int count() const { return op == Op::kNewRun ? 1 : plan.count; }
};

class PixelModel {
 public:
  virtual ~PixelModel() = default;
  virtual void Code(const Cell& cell) = 0;
};

}  // namespace splaypix::core::drawn::lean
