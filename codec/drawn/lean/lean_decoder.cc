#include <memory>

#include "codec/drawn/lean/lean_coder.h"
#include "codec/drawn/lean/letters/counted_letters.h"
#include "codec/drawn/lean/letters/streamed_letters.h"
#include "codec/drawn/lean/patches/tile_walk.h"
#include "codec/drawn/lean/pixels/colour_model.h"

namespace splaypix::core::drawn::lean {
namespace {

struct Slice {
  std::span<const DrawnTile> tiles;
  bool streamed = false;
  ByteSpan raw, letters;
};

std::vector<Slice> ReadSlices(ByteSpan data, std::span<const DrawnTile> tiles) {
  ByteReader in(data);
  std::vector<Slice> slices;
  for (bool more = true; more;) {
    if (slices.size() == kMostSlices) ThrowDamaged("a drawn stream has too many slices");
    const uint64_t opening = in.Varint();
    more = (opening & kMoreSlicesFlag) != 0;
    Slice& slice = slices.emplace_back();
    slice.streamed = (opening & kStreamedFlag) != 0;
    slice.tiles = tiles.first(more ? in.Varint(tiles.size()) : tiles.size());
    tiles = tiles.subspan(slice.tiles.size());
    const uint64_t letter_bytes = more ? in.Varint() : 0;
    slice.raw = in.Take(opening >> kSliceFlagBits);
    slice.letters = more ? in.Take(letter_bytes) : in.rest();
  }
  return slices;
}

template <typename Letters>
void DecodeSlice(Letters& letters, const Slice& slice, PixelView block, const Job& job) {
  const auto pixels = MakeColourModel(letters, ColourSpace(block.format, job.header.redundancy));
  const auto walk =
      std::make_unique<TileWalk<Letters>>(block, block.data, job.tiles, letters, *pixels, nullptr);
  uint64_t bits = 0;
  for (const DrawnTile& tile : slice.tiles) {
    walk->CodeTile(tile.square);
    letters.Check();
    if (job.tile_bits == nullptr) continue;
    const uint64_t before = std::exchange(bits, letters.bits());
    (*job.tile_bits)[tile.number] += bits - before;
  }
}

}  // namespace

void Decode(ByteSpan data, PixelView block, const Job& job) {
  const std::vector<DrawnTile> tiles = DrawnTiles(job.tiles);
  const std::vector<Slice> slices = ReadSlices(data, tiles);
  job.workers.ForEach(slices.size(), [&](size_t index) {
    const Slice& slice = slices[index];
    if (slice.streamed) {
      const auto letters = std::make_unique<StreamedDecoder>(job.codebooks, slice.letters,
                                                             slice.raw, slice.tiles.size());
      DecodeSlice(*letters, slice, block, job);
    } else {
      CountedDecoder letters(job.codebooks, slice.letters, slice.raw);
      DecodeSlice(letters, slice, block, job);
    }
  });
}

}  // namespace splaypix::core::drawn::lean
