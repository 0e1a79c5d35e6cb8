#include "codec/drawn/drawn_coder.h"

#include <memory>

#include "codec/drawn/counting/counting_coder.h"
#include "codec/drawn/header.h"
#include "codec/drawn/mixing/mixing_coder.h"
#include "codec/drawn/mixing/two_colour_coder.h"
#include "codec/drawn/patches/patch_chooser.h"
#include "codec/drawn/patches/patch_coder.h"

namespace splaypix::core {
namespace drawn {
namespace {

// What both directions are told about a block.
struct Job {
  const TileMap& tiles;
  SampleFormat format;
  PaletteSpan palette;
  Priors priors;
  std::vector<uint32_t>* tile_bits;
};

Effort EffortFor(Level level, const Header& header) {
  if (header.two_colours()) return {.two_colours = true};
  if (level == Level::kFast) return {.recent_vectors = 8, .depth = 2, .lookups = 1, .horizon = 4};
  if (level == Level::kDefault)
    return {.recent_vectors = 32, .depth = 8, .lookups = 2, .horizon = 8};
  return {.recent_vectors = kRecentVectors, .depth = 32, .lookups = 4, .horizon = 8};
}

template <typename Colour, typename Coder>
std::unique_ptr<PixelCoder<Colour, Coder>> MakePixelCoder(const Header& header, const Job& job) {
  const ColourSpace space(job.format, header.redundancy);
  const PaletteSpan palette = job.palette.first(
      header.indexed ? std::min<size_t>(job.palette.size(), job.format.maxval + 1) : 0);
  const size_t pixels = size_t{job.tiles.width} * job.tiles.height;
  switch (header.model) {
    case Model::kCounting:
      return std::make_unique<CountingCoder<Colour, Coder>>(space, palette, job.priors);
    case Model::kMixing:
      return std::make_unique<MixingCoder<Colour, Coder>>(space, palette, pixels, job.priors);
    case Model::kTwoColours:
      return std::make_unique<TwoColourCoder<Colour, Coder, false>>(header.colours, pixels,
                                                                    job.priors);
    default:
      return std::make_unique<TwoColourCoder<Colour, Coder, true>>(header.colours, pixels,
                                                                   job.priors);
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
    const Point corner{static_cast<int>(area.x), static_cast<int>(area.y)};
    scene.SetMark({corner, static_cast<int>(area.width), static_cast<int>(area.height)},
                  Mark::kSingles);
  });
  return scene;
}

template <typename Colour, typename Coder>
void CodeTiles(Coder& coder, Scene<Colour>& scene, PatchChooser<Colour>* chooser,
               const Header& header, const Job& job) {
  const auto pixels = MakePixelCoder<Colour, Coder>(header, job);
  PatchCoder<Colour, Coder> patches(coder, scene, *pixels, chooser, job.priors);
  if (job.tile_bits != nullptr && job.tile_bits->size() < job.tiles.kinds.size()) {
    job.tile_bits->resize(job.tiles.kinds.size());
  }
  ForEachDrawnTile(job.tiles, [&](const HilbertSquare& square, size_t tile) {
    const uint64_t before = coder.bits();
    patches.CodeSquare(square);
    if (job.tile_bits != nullptr) (*job.tile_bits)[tile] += coder.bits() - before;
  });
}

template <typename Colour>
Bytes Encode(ConstPixelView block, Level level, const Job& job) {
  Canvas<Colour> image(static_cast<int>(block.width), static_cast<int>(block.height));
  image.Import(block, {0, 0, block.width, block.height});
  const Header header = ChooseHeader(image, job.tiles, block.format, job.palette.size(), level);
  Scene<Colour> scene = FirstScene<Colour>(block, job.tiles, header);
  PatchChooser<Colour> chooser(image, job.tiles, EffortFor(level, header));
  RangeEncoder coder;
  CodeTiles(coder, scene, &chooser, header, job);
  Bytes out = WriteHeader(header, block.format);
  Append(out, coder.Finish());
  return out;
}

template <typename Colour>
void Decode(ByteSpan data, PixelView block, const Job& job) {
  ByteReader in(data);
  const Header header = ReadHeader(in, block.format, job.palette.size());
  Scene<Colour> scene = FirstScene<Colour>(block, job.tiles, header);
  RangeDecoder coder(in.rest());
  CodeTiles<Colour>(coder, scene, nullptr, header, job);
  ForEachStretch(job.tiles, true, [&](Rect area) { scene.canvas.Export(block, area); });
}

// Whether the palette's colours predict the middle of the block better than its indices do, which
// they need not where the palette is in a good order.
bool PaletteHelps(ConstPixelView block, PaletteSpan palette, Level level, ByteSpan priors) {
  const uint32_t side = level == Level::kFast ? 64 : 128;
  const uint32_t width = std::min(block.width, side), height = std::min(block.height, side);
  const ConstPixelView part =
      block.Crop({(block.width - width) / 2, (block.height - height) / 2, width, height});
  const TileMap tiles(width, height, TileKind::kDrawn);
  const auto size = [&](PaletteSpan colours) {
    return Encode<uint32_t>(part, level, {tiles, block.format, colours, {priors}, nullptr}).size();
  };
  // A sample speaks for the whole block only by a clear margin.
  const size_t margin = part.pixel_count() < block.pixel_count() ? 32 : 0;
  return size(palette) <= size({}) + margin;
}

void CheckSize(ConstPixelView block, const TileMap& tiles) {
  if (block.width > kBlockSide || block.height > kBlockSide || block.pixel_count() == 0 ||
      tiles.width != block.width || tiles.height != block.height) {
    throw Error(Fault::kInvalidArgument, "the block is empty, too large, or not that of the tiles");
  }
}

}  // namespace
}  // namespace drawn

Bytes EncodeDrawnFrom(const drawn::Priors& priors, ConstPixelView block, const TileMap& tiles,
                      PaletteSpan palette, Level level, std::vector<uint32_t>* tile_bits) {
  drawn::CheckSize(block, tiles);
  if (!palette.empty() &&
      (block.format.pixel_bytes() > 1 || !drawn::PaletteHelps(block, palette, level, priors.bytes)))
    palette = {};
  const drawn::Job job{tiles, block.format, palette, priors, tile_bits};
  if (block.format.pixel_bytes() > 4) return drawn::Encode<uint64_t>(block, level, job);
  return drawn::Encode<uint32_t>(block, level, job);
}

Bytes EncodeDrawn(ConstPixelView block, const TileMap& tiles, PaletteSpan palette, Level level,
                  std::vector<uint32_t>* tile_bits) {
  return EncodeDrawnFrom({DrawnPriors()}, block, tiles, palette, level, tile_bits);
}

void DecodeDrawn(ByteSpan data, const TileMap& tiles, PaletteSpan palette, PixelView block,
                 std::vector<uint32_t>* tile_bits) {
  drawn::CheckSize(block, tiles);
  const drawn::Job job{tiles, block.format, palette, {DrawnPriors()}, tile_bits};
  if (block.format.pixel_bytes() > 4) return drawn::Decode<uint64_t>(data, block, job);
  drawn::Decode<uint32_t>(data, block, job);
}

}  // namespace splaypix::core
