#include <cstring>
#include <memory>
#include <numeric>

#include "codec/drawn/lean/lean_coder.h"
#include "codec/drawn/lean/letters/letter_writers.h"
#include "codec/drawn/lean/patches/tile_walk.h"
#include "codec/drawn/lean/pixels/colour_model.h"

namespace splaypix::core::drawn::lean {
namespace {

// With fewer letters, setting up the streams takes longer than they save, and their lengths cost
// several percent.
constexpr size_t kLeastStreamedLetters = 20000;

// Streams decode half again as fast as counts, which is worth one part in so many of the size.
// They cost the large icons among the training drawings 7 to 8%.
constexpr size_t kStreamingShare = 11;
// On dither, PNG is so close that such a loss would make the file grow.
constexpr size_t kStreamingShareOfDither = 32;

// A second slice cannot copy from the first, so it is only for blocks that take several
// milliseconds.
constexpr size_t kLeastTilesToSplit = 512;

struct CodedSlice {
  bool streamed = false;
  Bytes raw, letters;
};

// How many of the tiles make the first of two slices that take about equally long.
size_t MiddleOfWork(const Canvas<Colour>& image, const Job& job, std::span<const DrawnTile> tiles) {
  constexpr uint32_t kRowStep = 16, kWorkOfTile = 8;
  std::vector<uint64_t> work;
  uint64_t sum = 0;
  for (const DrawnTile& tile : tiles) {
    const Patch area = PatchOf(job.tiles.Bounds(tile.number));
    uint32_t changes = kWorkOfTile;
    for (int y = kRowStep / 2; y < area.height; y += kRowStep) {
      const Colour* const row = image.At(area.corner + Point{0, y});
      const Colour* const above = row - image.stride();
      for (int x = 1; x < area.width; ++x) changes += (row[x] != row[x - 1]) & (row[x] != above[x]);
    }
    work.push_back(sum += changes);
  }
  const size_t middle = std::lower_bound(work.begin(), work.end(), sum / 2) - work.begin();
  return std::max<size_t>(middle, 1);
}

// Whether many pixels are single, and are one of a few shades or entries of a palette.
bool IsDither(const LetterRecorder& letters, SampleFormat format, size_t tiles) {
  const size_t count = letters.letters().size();
  if (format.pixel_bytes() > 1 || 4 * count < tiles * kTileSide * kTileSide) return false;
  size_t residuals = 0;
  for (const Histogram& histogram : letters.histograms()) {
    if (histogram.context >= kFirstOf<Alphabet::kResidual>.context) residuals += histogram.total;
  }
  return 8 * residuals < count;
}

CodedSlice EncodeSlice(ConstPixelView block, const Canvas<Colour>& image, const Job& job,
                       const Recipe& recipe, std::span<const DrawnTile> tiles) {
  LetterRecorder letters(job.codebooks);
  const auto pixels =
      MakeColourModel(letters, ColourSpace(block.format, job.header.redundancy), !recipe.hurried);
  PatchChooser<Colour> chooser(image, job.tiles, tiles, recipe.effort, true);
  // The walk reads the canvas too, whose pixels the chooser has just brought near.
  const ConstPixelView colours{reinterpret_cast<const uint8_t*>(image.At({0, 0})),
                               image.stride() * sizeof(Colour),
                               block.width,
                               block.height,
                               {4, 255}};
  const auto walk = std::make_unique<TileWalk<LetterRecorder, PatchChooser<Colour>>>(
      colours, nullptr, job.tiles, letters, *pixels, &chooser);
  std::vector<uint64_t> ends;
  for (const DrawnTile& tile : tiles) {
    const uint64_t raw_before = letters.raw().bit_count();
    const size_t letters_before = letters.letters().size();
    letters.MakeRoom();
    if (&tile != &tiles.back()) chooser.Expect(PatchOf(job.tiles.Bounds((&tile)[1].number)));
    walk->CodeTile(tile.square);
    if (recipe.tile_letters != nullptr) {
      (*recipe.tile_letters)[tile.number] = letters.letters().size() - letters_before;
    }
    if (job.tile_bits == nullptr) continue;
    (*job.tile_bits)[tile.number] += letters.raw().bit_count() - raw_before;
    ends.push_back(letters.letters().size());
  }
  if (recipe.observer) recipe.observer(letters);

  CodedSlice slice{false, letters.raw().Finish(), {}};
  const bool many = letters.letters().size() >= kLeastStreamedLetters;
  // Dither of two colours has models of its own.
  const bool dither = !job.header.only_two_colours && IsDither(letters, block.format, tiles.size());
  const bool at_any_cost = recipe.hurried && !dither;
  if (!many || !at_any_cost || !ends.empty())
    slice.letters = WriteCounted(job.codebooks, letters, ends);
  if (many) {
    Bytes streams = WriteStreamed(job.codebooks, letters);
    const size_t allowance = (slice.raw.size() + slice.letters.size()) /
                             (dither ? kStreamingShareOfDither : kStreamingShare);
    slice.streamed = at_any_cost || streams.size() <= slice.letters.size() + allowance;
    if (slice.streamed) slice.letters = std::move(streams);
  }
  for (size_t tile = 0; tile < ends.size(); ++tile) {
    (*job.tile_bits)[tiles[tile].number] += ends[tile] - (tile > 0 ? ends[tile - 1] : 0);
  }
  return slice;
}

}  // namespace

Bytes Encode(ConstPixelView block, const Canvas<uint32_t>& image, const Job& job,
             const Recipe& recipe) {
  const std::vector<DrawnTile> tiles = DrawnTiles(job.tiles);
  std::vector<std::span<const DrawnTile>> parts{tiles};
  if (recipe.hurried && tiles.size() >= kLeastTilesToSplit) {
    const size_t middle = MiddleOfWork(image, job, tiles);
    parts = {parts[0].first(middle), parts[0].subspan(middle)};
  }
  std::vector<CodedSlice> slices(parts.size());
  job.workers.ForEach(parts.size(), [&](size_t part) {
    slices[part] = EncodeSlice(block, image, job, recipe, parts[part]);
  });

  Bytes out;
  for (size_t part = 0; part < parts.size(); ++part) {
    const auto& [streamed, raw, letters] = slices[part];
    const bool more = part + 1 < parts.size();
    AppendVarint(out, raw.size() << kSliceFlagBits | (more ? kMoreSlicesFlag : 0) |
                          (streamed ? kStreamedFlag : 0));
    if (more) {
      AppendVarint(out, parts[part].size());
      AppendVarint(out, letters.size());
    }
    Append(out, raw);
    Append(out, letters);
  }
  return out;
}

}  // namespace splaypix::core::drawn::lean
