// The walk through the tiles of a lean slice, the same for both directions.
//
// As in a full stream, squares of the curve are painted whole by runs and copies, or split, down to
// cells of single pixels. But nothing here ever looks at a pixel that is still to come. So the
// encoder need not paint, the decoder need not clear, and slices can be coded side by side.
//
// Specification: docs/spec/lean-coder.md, "Patches".
#pragma once

#include <algorithm>
#include <array>

#include "codec/base/error.h"
#include "codec/drawn/lean/letters/alphabets.h"
#include "codec/drawn/lean/patches/tile_window.h"
#include "codec/drawn/lean/patches/window_plans.h"
#include "codec/drawn/lean/pixels/pixel_model.h"
#include "codec/drawn/patches/cell_marks.h"
#include "codec/drawn/patches/operations.h"

namespace splaypix::core::drawn::lean {

struct NoChooser {};

// `Chooser` is a PatchChooser when encoding.
template <typename Letters, typename Chooser = NoChooser>
class TileWalk {
 public:
  // `output` is as for TileWindow. The pixels of the tiles that are not drawn are known.
  TileWalk(ConstPixelView block, uint8_t* output, const TileMap& tiles, Letters& letters,
           PixelModel& pixels, Chooser* chooser)
      : letters_(letters),
        pixels_(pixels),
        chooser_(chooser),
        size_{static_cast<int>(block.width), static_cast<int>(block.height)},
        marks_(size_.x, size_.y),
        plans_(size_.x, size_.y),
        window_(block, output) {
    for (size_t tile = 0; tile < tiles.kinds.size(); ++tile) {
      if (tiles.kinds[tile] != TileKind::kDrawn)
        marks_.Set(PatchOf(tiles.Bounds(tile)), Mark::kSingles);
    }
  }

  Brush<Colour>& brush() { return brush_; }

  void CodeTile(const HilbertSquare& square) {
    const Patch tile = Cut(square.TopLeft(), kTileSide);
    window_.Enter(tile, marks_);
    const Point sides = marks_.KnownSides(tile);
    const Op op = CodeOp<kTileSide>(tile, sides);
    if (op == Op::kRun) {
      if constexpr (!Letters::kEncodes) window_.StoreFlat(brush_.run);
      return marks_.Set(tile, Mark::kRun);
    }
    if (Letters::kEncodes && op == Op::kSplit) window_.LoadTile();
    if (tile.width == kTileSide && tile.height == kTileSide) {
      Apply<kTileSide, true>(op, tile, sides, OrientationOf(square));
    } else {
      Apply<kTileSide, false>(op, tile, sides, OrientationOf(square));
    }
    if constexpr (!Letters::kEncodes) window_.StoreTile();
  }

 private:
  static constexpr ptrdiff_t kStride = TileWindow::kStride;

  Patch Cut(Point corner, int side) const {
    return {corner, std::min(side, size_.x - corner.x), std::min(side, size_.y - corner.y)};
  }

  // kWhole says that the block's edge does not cut the square, which makes all sizes constants.
  template <int kSide, bool kWhole>
  [[gnu::noinline]] void CodeSquare(Point corner, int orientation) {
    const Patch patch = kWhole ? Patch{corner, kSide, kSide} : Cut(corner, kSide);
    if constexpr (!kWhole) {
      if (patch.width <= 0 || patch.height <= 0) return;
      if (patch.width + patch.height == 2 * kSide)
        return CodeSquare<kSide, true>(corner, orientation);
    }
    const Point sides = marks_.KnownSides(patch);
    Apply<kSide, kWhole>(CodeOp<kSide>(patch, sides), patch, sides, orientation);
  }

  template <int kSide>
  SPLAYPIX_HOT Op CodeOp(const Patch& patch, Point sides) {
    Choice choice;
    if constexpr (Letters::kEncodes) choice = chooser_->Choose(brush_, patch, sides, kSide);
    const int marks = marks_.Beside(patch, sides);
    const int context =
        SquareContext::Of(Octave(kSide) - Octave(kCellSide),
                          Surroundings(window_.At(patch.corner), kStride, patch, sides, brush_.run),
                          marks, vector_in_use_ > 0 ? Outlook(patch, sides) : 0);
    const auto op = static_cast<Op>(
        letters_.template Code<Alphabet::kOp>(context, static_cast<int>(choice.first)));
    if (op != Op::kRecentVector && op != Op::kNewVector) [[likely]] {
      return op;
    }
    return CodeVector(op, choice);
  }

  // Returns the operation that follows.
  [[gnu::noinline]] Op CodeVector(Op op, const Choice& choice) {
    const auto number = [&](int context, uint32_t value) {
      return CodeNumber<Alphabet::kVector>(letters_, context, value);
    };
    if (op == Op::kRecentVector) {
      const uint32_t rank = number(last_vector_, choice.rank);
      if (rank >= kRecentVectors) ThrowDamaged("a vector's rank is too high");
      brush_.vectors.MoveToFront(static_cast<int>(rank));
      last_vector_ = 1 + (rank > 2) + (rank > 15);
    } else {
      const int y = Unfold(number(kFirstPartContext, Fold(choice.vector.y)));
      const int x = Unfold(number(kFirstPartContext + 1 + (y == 0), Fold(choice.vector.x)));
      brush_.vectors.Push({x, y});
      last_vector_ = 0;
    }
    const int context = SquareContext::kCount + (op == Op::kNewVector);
    return static_cast<Op>(
        letters_.template Code<Alphabet::kOp>(context, static_cast<int>(choice.second)));
  }

  // Whether the current vector leads to known pixels only. The source lies in at most four squares
  // of the patch's size, each of which is known or not as a whole, so its corners tell.
  SPLAYPIX_HOT bool CanCopy(const Patch& patch) const {
    const Point first = patch.corner + brush_.vectors[0];
    const Point last = first + Point{patch.width - 1, patch.height - 1};
    return (first.x | first.y) >= 0 && last.x < size_.x && last.y < size_.y &&
           marks_.Known(first) && marks_.Known(last) && marks_.Known({first.x, last.y}) &&
           marks_.Known({last.x, first.y});
  }

  // 0 where a copy is impossible. Else 1, or 2 where the source's corners next to the known sides
  // go on from the pixels there, or 3 where all its corners have the run's colour.
  [[gnu::noinline]] int Outlook(const Patch& patch, Point sides) {
    if (!CanCopy(patch)) return 0;
    const Point from = patch.corner + brush_.vectors[0];
    const int right = patch.width - 1, down = patch.height - 1;
    const std::array corners{window_.Known(from), window_.Known(from + Point{right, 0}),
                             window_.Known(from + Point{0, down}),
                             window_.Known(from + Point{right, down})};
    Colour varies = 0, differs = 0;
    for (const Colour colour : corners) varies |= colour ^ brush_.run;
    if (varies == 0) return 3;
    const Colour* const own = window_.At(patch.corner);
    if (sides.x != 0) {
      differs |= (own[sides.x] ^ corners[sides.x > 0]) |
                 (own[sides.x + down * kStride] ^ corners[2 + (sides.x > 0)]);
    }
    if (sides.y != 0) {
      const size_t row = sides.y > 0 ? 2 : 0;
      differs |= (own[sides.y * kStride] ^ corners[row]) |
                 (own[sides.y * kStride + right] ^ corners[row + 1]);
    }
    return 1 + (differs == 0);
  }

  template <int kSide, bool kWhole>
  SPLAYPIX_HOT void Apply(Op op, Patch patch, Point sides, int orientation) {
    if constexpr (kWhole) patch.width = patch.height = kSide;
    if constexpr (kSide > kCellSide) {
      if (op == Op::kSplit) {
        for (const auto& [step, inner] : kQuarters[orientation]) {
          CodeSquare<kSide / 2, kWhole>(patch.corner + step * (kSide / 2), inner);
        }
        return;
      }
    } else if (op == Op::kSplit || op == Op::kHinted || op == Op::kNewRun) {
      CodeSingles(op, patch, orientation);
      if (op != Op::kNewRun) return;
      op = Op::kRun;
    }
    Colour* const corner = window_.At(patch.corner);
    if (op == Op::kCopy) {
      if constexpr (!Letters::kEncodes) FetchSource(patch, corner);
      vector_in_use_ = kVectorLife;
      return marks_.Set(patch, Mark::kCopy);
    }
    if constexpr (!Letters::kEncodes) {
      if (op != Op::kRun && (op != Op::kRows || sides.x == 0) &&
          (op != Op::kColumns || sides.y == 0)) {
        ThrowDamaged("a drawn patch has nothing to copy from");
      }
      PaintPlain(op, brush_.run, corner, kStride, patch.width, patch.height, sides);
    }
    marks_.Set(patch, op == Op::kRun ? Mark::kRun : Mark::kStripes);
  }

  void FetchSource(const Patch& patch, Colour* colours) const {
    if (!CanCopy(patch)) ThrowDamaged("a drawn patch has nothing to copy from");
    window_.Fetch({patch.corner + brush_.vectors[0], patch.width, patch.height}, colours);
  }

  SPLAYPIX_HOT void CodeSingles(Op op, const Patch& patch, int orientation) {
    Colour* const corner = window_.At(patch.corner);
    // The decoder's cell is still empty.
    Colour* const hints = Letters::kEncodes ? hints_.data() : corner;
    if (op == Op::kHinted) {
      FetchSource(patch, hints);
      vector_in_use_ = kVectorLife;
    } else {
      vector_in_use_ -= vector_in_use_ > 0;
    }
    const uint32_t known = marks_.KnownAround(patch.corner);
    const CellPlan& plan = plans_.For(patch.corner, orientation, known);
    const Cell cell{op, plan, corner, brush_.run, hints};
    if (plan.blind) [[unlikely]] {
      CodeBlind(cell);
    } else {
      pixels_.Code(cell);
    }
    if (op == Op::kNewRun) brush_.run = corner[plan.stencils[0].offset];
    marks_.Set(patch, op == Op::kHinted ? Mark::kCopy : Mark::kSingles);
  }

  // A pixel with no known neighbour has the run's colour for all of them.
  [[gnu::noinline]] void CodeBlind(const Cell& cell) {
    CellPlan plan = cell.plan;
    window_.spare() = brush_.run;
    for (Stencil& stencil : std::span(plan.stencils).first(plan.count)) {
      if (stencil.shape != 0) continue;
      stencil.neighbours.fill(
          static_cast<int16_t>(&window_.spare() - cell.corner - stencil.offset));
    }
    pixels_.Code({cell.op, plan, cell.corner, cell.run, cell.hints});
  }

  // A vector is looked at until this many cells of single pixels have done without it.
  static constexpr int kVectorLife = 2;

  Letters& letters_;
  PixelModel& pixels_;
  Chooser* chooser_;
  Point size_;
  CellMarks marks_;
  WindowPlans plans_;
  Brush<Colour> brush_;
  int last_vector_ = 0, vector_in_use_ = 0;
  std::array<Colour, Letters::kEncodes ? kCellSide * kStride : 0> hints_{};
  TileWindow window_;
};

}  // namespace splaypix::core::drawn::lean
