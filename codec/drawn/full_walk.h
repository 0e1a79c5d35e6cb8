// The part of the full stream that both directions share.
#pragma once

#include <memory>

#include "codec/base/left_out.h"
#include "codec/drawn/counting/counting_coder.h"
#include "codec/drawn/counting/step_coder.h"
#include "codec/drawn/full_coder.h"
#include "codec/drawn/mixing/mixing_coder.h"
#include "codec/drawn/patches/patch_coder.h"
#include "codec/drawn/two_colours/ink_blender.h"
#include "codec/drawn/two_colours/ink_mixer.h"

namespace splaypix::core::drawn::full {

template <bool kWithMax, typename Colour, typename Coder>
std::unique_ptr<PixelCoder<Colour, Coder>> MakePixelCoder(SampleFormat format, const Job& job) {
  const Header& header = job.header;
  const ColourSpace space(format, header.redundancy);
  const PaletteSpan palette = job.palette.first(
      header.indexed ? std::min<size_t>(job.palette.size(), format.maxval + 1) : 0);
  const size_t pixels = size_t{job.tiles.width} * job.tiles.height;
  switch (header.model) {
    case Model::kCounting:
      return std::make_unique<CountingCoder<Colour, Coder>>(space, palette, job.priors);
    case Model::kTwoColours:
      return std::make_unique<InkMixer<Colour, Coder, false>>(header.colours, pixels, job.priors);
    case Model::kTwoColoursBlended:
      return std::make_unique<InkBlender<Colour, Coder>>(header.colours, pixels);
    case Model::kSteps:
      return std::make_unique<StepCoder<Colour, Coder>>(space, header.values, job.priors);
    default:
      break;
  }
  if constexpr (!kWithMax) {
    ThrowMaxLeftOut();
  } else if (header.model == Model::kMixing) {
    return std::make_unique<MixingCoder<Colour, Coder>>(space, palette, pixels, job.priors);
  } else {
    return std::make_unique<InkMixer<Colour, Coder, true>>(header.colours, pixels, job.priors);
  }
}

// Calls visit(Rect) for each stretch of drawn tiles in a row of tiles, or each stretch of others.
template <typename Visit>
void ForEachStretch(const TileMap& tiles, bool drawn, const Visit& visit) {
  const auto wanted = [&](size_t tile) { return (tiles.kinds[tile] == TileKind::kDrawn) == drawn; };
  for (size_t tile = 0; tile < tiles.kinds.size(); ++tile) {
    if (!wanted(tile)) continue;
    Rect area = tiles.Bounds(tile);
    while (area.x + area.width < tiles.width && wanted(tile + 1))
      area.width += tiles.Bounds(++tile).width;
    visit(area);
  }
}

template <typename Colour>
Scene<Colour> FirstScene(ConstPixelView block, const TileMap& tiles, const Header& header) {
  Scene<Colour> scene(static_cast<int>(block.width), static_cast<int>(block.height));
  scene.run = static_cast<Colour>(header.colours[0]);
  ForEachStretch(tiles, false, [&](Rect area) {
    scene.canvas.Import(block, area);
    scene.marks.Set(PatchOf(area), Mark::kSingles);
  });
  return scene;
}

template <bool kWithMax, typename Colour, typename Coder>
void CodeTiles(Coder& coder, Scene<Colour>& scene, PatchChooser<Colour>* chooser,
               SampleFormat format, const Job& job) {
  const auto pixels = MakePixelCoder<kWithMax, Colour, Coder>(format, job);
  PatchCoder<Colour, Coder> patches(coder, scene, *pixels, chooser, job.priors);
  for (const auto& [square, tile] : DrawnTiles(job.tiles)) {
    const uint64_t before = coder.bits();
    patches.CodeTile(square);
    if (job.tile_bits != nullptr) (*job.tile_bits)[tile] += coder.bits() - before;
  }
}

}  // namespace splaypix::core::drawn::full
