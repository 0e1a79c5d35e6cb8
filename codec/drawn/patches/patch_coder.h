// The walk through a block, the same for both directions: squares of the Hilbert curve are painted
// whole by runs and copies where they can be, and split where not, down to cells of 4×4 pixels.
//
// Specification: docs/spec/drawn-coder.md, "Patches".
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "codec/base/error.h"
#include "codec/base/tiles.h"
#include "codec/drawn/counting/context_trees.h"
#include "codec/drawn/patches/patch_chooser.h"
#include "codec/drawn/patches/scene.h"
#include "codec/drawn/pixel_coder.h"
#include "codec/drawn/prediction/stencils.h"
#include "curves/hilbert.h"

namespace splaypix::core::drawn {

template <typename Colour, typename Coder>
class PatchCoder {
 public:
  // The decoder has no chooser.
  PatchCoder(Coder& coder, Scene<Colour>& scene, PixelCoder<Colour, Coder>& pixels,
             PatchChooser<Colour>* chooser, const Priors& priors)
      : coder_(coder),
        scene_(scene),
        pixels_(pixels),
        chooser_(chooser),
        plans_(scene.canvas.width(), scene.canvas.height(), scene.canvas.stride()),
        ops_(priors),
        vector_ranks_(priors),
        vector_parts_(priors) {}

  void CodeTile(const HilbertSquare& tile) {
    CodeSquare(tile.TopLeft(), kTileSide, OrientationOf(tile));
  }

 private:
  void CodeSquare(Point corner, int side, int orientation) {
    const Patch patch{corner, std::min(side, scene_.canvas.width() - corner.x),
                      std::min(side, scene_.canvas.height() - corner.y)};
    if (patch.width <= 0 || patch.height <= 0) return;
    const Point sides = scene_.marks.KnownSides(patch);
    const Op op = CodeOp(patch, sides, side);
    if (op != Op::kSplit || side == kCellSide) return Apply(op, patch, sides, side, orientation);
    for (const auto& [place, inner] : kQuarters[orientation]) {
      CodeSquare(corner + place * (side / 2), side / 2, inner);
    }
  }

  Op CodeOp(const Patch& patch, Point sides, int side) {
    Choice choice;
    if constexpr (Coder::kEncodes) choice = chooser_->Choose(scene_, patch, sides, side);
    const int size = Octave(side) - Octave(kCellSide);
    const int state = OpContext::Of(size,
                                    Surroundings(scene_.canvas.At(patch.corner),
                                                 scene_.canvas.stride(), patch, sides, scene_.run),
                                    scene_.marks.Beside(patch, sides), CopyOutlook(patch, sides));
    const auto first = static_cast<Op>(ops_.Code(coder_, state, static_cast<int>(choice.first)));
    if (first < Op::kRecentVector) return first;
    CodeVector(first, choice);
    const int after = OpContext::kCount +
                      OpAfterVectorContext::Of(first == Op::kNewVector, CopyOutlook(patch, sides));
    return static_cast<Op>(ops_.Code(coder_, after, static_cast<int>(choice.second)));
  }

  void CodeVector(Op op, const Choice& choice) {
    if (op == Op::kRecentVector) {
      const uint32_t rank = vector_ranks_.CodeNumber(coder_, last_vector_, choice.rank);
      scene_.vectors.MoveToFront(static_cast<int>(rank));
      last_vector_ = 1 + (rank > 2) + (rank > 15);
      return;
    }
    const int y = Unfold(vector_parts_.CodeNumber(coder_, 0, Fold(choice.vector.y)));
    const int x = Unfold(vector_parts_.CodeNumber(coder_, 1 + (y == 0), Fold(choice.vector.x)));
    scene_.vectors.Push({x, y});
    last_vector_ = 0;
  }

  // Bit 0: the source has the same surroundings. Bit 1: it looks like the run.
  int CopyOutlook(const Patch& patch, Point sides) const {
    if (!scene_.CanCopy(patch, scene_.vectors[0])) return 0;
    const Colour* corner = scene_.canvas.At(patch.corner);
    const Colour* source = corner + scene_.canvas.Offset(scene_.vectors[0]);
    Colour differs = 0, varies = 0;
    for (const bool column : {true, false}) {
      if ((column ? sides.x : sides.y) == 0) continue;
      for (const ptrdiff_t probe : Probes(patch, sides, column, scene_.canvas.stride()))
        differs |= corner[probe] ^ source[probe];
    }
    const ptrdiff_t right = patch.width - 1, down = (patch.height - 1) * scene_.canvas.stride();
    for (const ptrdiff_t probe : {ptrdiff_t{0}, right, down, down + right})
      varies |= source[probe] ^ scene_.run;
    return (differs == 0) + 2 * (varies == 0);
  }

  void Apply(Op op, const Patch& patch, Point sides, int side, int orientation) {
    if (op >= Op::kRecentVector || (op == Op::kCopy && !scene_.CanCopy(patch, scene_.vectors[0])) ||
        (op == Op::kRows && sides.x == 0) || (op == Op::kColumns && sides.y == 0) ||
        (op == Op::kNewRun && side != kCellSide)) {
      ThrowDamaged("a drawn patch has nothing to copy from");
    }
    if (op == Op::kSplit || op == Op::kNewRun) {
      const uint32_t known = scene_.marks.KnownAround(patch.corner);
      const CellPlan& plan = plans_.For(patch.corner, orientation, known);
      const Colour* truth = Coder::kEncodes ? chooser_->image().At(patch.corner) : nullptr;
      pixels_.Code(coder_, scene_, {patch, plan, op == Op::kSplit ? plan.count : 1, known, truth});
      if (op == Op::kSplit) return scene_.marks.Set(patch, Mark::kSingles);
      scene_.run = scene_.canvas.At(patch.corner)[plan.stencils[0].offset];
      op = Op::kRun;
    }
    scene_.Paint(op, patch, sides);
  }

  Coder& coder_;
  Scene<Colour>& scene_;
  PixelCoder<Colour, Coder>& pixels_;
  PatchChooser<Colour>* chooser_;
  CellPlans plans_;
  ContextTrees<Table::kOp> ops_;
  ContextTrees<Table::kVectorRank> vector_ranks_;
  ContextTrees<Table::kVectorPart> vector_parts_;
  int last_vector_ = 0;
};

}  // namespace splaypix::core::drawn
