#include "codec/drawn/drawn_coder.h"

#include <memory>

#include "codec/drawn/counting_coder.h"
#include "codec/drawn/header.h"
#include "codec/drawn/patch_chooser.h"
#include "codec/drawn/patch_coder.h"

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
  if (header.two_colours()) return {0, 0, 0, 0, true};
  if (level == Level::kFast) return {8, 2, 1, 4, false};
  if (level == Level::kDefault) return {32, 8, 2, 12, false};
  return {kRecentVectors, 32, 4, 24, false};
}

template <typename Colour, typename Coder>
std::unique_ptr<PixelCoder<Colour, Coder>> MakePixelCoder(const Header& header, const Job& job) {
  const ColourSpace space(job.format, header.redundancy);
  const PaletteSpan palette = job.format.pixel_bytes() == 1 ? job.palette : PaletteSpan();
  const size_t pixels = size_t{job.tiles.width} * job.tiles.height;
  return std::make_unique<CountingCoder<Colour, Coder>>(space, palette, pixels, job.priors);
}

template <typename Colour>
Scene<Colour> SceneOfOtherTiles(ConstPixelView block, const TileMap& tiles) {
  Scene<Colour> scene(static_cast<int>(block.width), static_cast<int>(block.height));
  for (size_t tile = 0; tile < tiles.kinds.size(); ++tile) {
    if (tiles.kinds[tile] == TileKind::kDrawn) continue;
    const Rect area = tiles.Bounds(tile);
    scene.canvas.Import(block, area);
    scene.SetMark({{static_cast<int>(area.x), static_cast<int>(area.y)},
                   static_cast<int>(area.width),
                   static_cast<int>(area.height)},
                  Mark::kSingles);
  }
  return scene;
}

// Calls done(tile) after each tile.
template <typename Colour, typename Coder, typename Done>
void CodeTiles(Coder& coder, Scene<Colour>& scene, PatchChooser<Colour>* chooser,
               const Header& header, const Job& job, const Done& done) {
  const auto pixels = MakePixelCoder<Colour, Coder>(header, job);
  PatchCoder<Colour, Coder> patches(coder, scene, *pixels, chooser, job.priors);
  if (job.tile_bits != nullptr && job.tile_bits->size() < job.tiles.kinds.size()) {
    job.tile_bits->resize(job.tiles.kinds.size());
  }
  ForEachDrawnTile(job.tiles, [&](const HilbertSquare& square, size_t tile) {
    const uint64_t before = coder.bits();
    patches.CodeSquare(square);
    if (job.tile_bits != nullptr) (*job.tile_bits)[tile] += coder.bits() - before;
    done(tile);
  });
}

template <typename Colour>
Bytes Encode(ConstPixelView block, Level level, const Job& job) {
  Canvas<Colour> image(static_cast<int>(block.width), static_cast<int>(block.height));
  image.Import(block, {0, 0, block.width, block.height});
  const Header header = ChooseHeader(image, job.tiles, block.format, level);
  Scene<Colour> scene = SceneOfOtherTiles<Colour>(block, job.tiles);
  PatchChooser<Colour> chooser(image, job.tiles, EffortFor(level, header));
  RangeEncoder coder;
  CodeTiles(coder, scene, &chooser, header, job, [](size_t /*tile*/) {});
  Bytes out = WriteHeader(header, block.format);
  Append(out, coder.Finish());
  return out;
}

template <typename Colour>
void Decode(ByteSpan data, PixelView block, const Job& job) {
  ByteReader in(data);
  const Header header = ReadHeader(in, block.format);
  Scene<Colour> scene = SceneOfOtherTiles<Colour>(block, job.tiles);
  RangeDecoder coder(in.rest());
  CodeTiles<Colour>(coder, scene, nullptr, header, job,
                    [&](size_t tile) { scene.canvas.Export(block, job.tiles.Bounds(tile)); });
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
