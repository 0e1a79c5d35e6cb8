// The plans of a TileWindow's cells. Its stride is fixed, so all blocks share those of whole cells.
#pragma once

#include <array>
#include <map>

#include "codec/base/made_once.h"
#include "codec/drawn/lean/patches/tile_window.h"
#include "codec/drawn/prediction/stencils.h"

namespace splaypix::core::drawn::lean {

class WindowPlans {
 public:
  WindowPlans(int width, int height) : width_(width), height_(height) {}

  SPLAYPIX_HOT const CellPlan& For(Point corner, int orientation, uint32_t known) {
    const Point room{width_ - corner.x, height_ - corner.y};
    if (IsOrdinary(room.x) && IsOrdinary(room.y)) [[likely]] {
      return shared_[orientation * 256 + known].Get([=] {
        return Make(orientation, known, {kAmple, kAmple});
      });
    }
    return AtEdge(orientation, known, {std::min(room.x, kAmple), std::min(room.y, kAmple)});
  }

 private:
  static constexpr int kAmple = kCellSide + 2;  // room for a cell and its stencils
  using Shared = std::array<MadeOnce<CellPlan>, size_t{4} * 256>;

  // Past the block's edge no cell is known, so a cell that ends there is like any other.
  static bool IsOrdinary(int room) { return room >= kAmple || room == kCellSide; }

  static CellPlan Make(int orientation, uint32_t known, Point room) {
    return PlanCell(orientation, known, room, TileWindow::kStride);
  }

  [[gnu::noinline]] const CellPlan& AtEdge(int orientation, uint32_t known, Point room) {
    const int key = Context<kAmple + 1, kAmple + 1, 4, 256>::Of(room.x, room.y, orientation, known);
    auto found = at_edges_.find(key);
    if (found == at_edges_.end())
      found = at_edges_.emplace(key, Make(orientation, known, room)).first;
    return found->second;
  }

  int width_, height_;
  const Shared& shared_ = SharedPlans();
  std::map<int, CellPlan> at_edges_;

  static const Shared& SharedPlans() {
    return Immortal([] { return Shared(); });
  }
};

}  // namespace splaypix::core::drawn::lean
