#include "codec/drawn/drawn_coder.h"

#include <numeric>

#include "codec/drawn/counting/step_survey.h"
#include "codec/drawn/full_coder.h"
#include "codec/drawn/header.h"
#include "codec/drawn/lean/lean_coder.h"
#include "codec/drawn/two_colours/repeat_survey.h"

namespace splaypix::core {
namespace drawn {
namespace {

// A stream, and the bits of its tiles where those are wanted.
struct Coded {
  Bytes bytes;
  std::vector<uint32_t> tile_bits;
};

template <typename Colour>
class Encoder {
 public:
  Encoder(ConstPixelView block, const TileMap& tiles, Level level, Workers& workers,
          bool counts_bits)
      : block_(block),
        tiles_(tiles),
        level_(level),
        workers_(workers),
        counts_bits_(counts_bits),
        image_(block) {}

  // `palette` is empty unless it is to be used for prediction.
  Coded Encode(PaletteSpan palette) {
    Header header = ChooseHeader(image_, tiles_, block_.format, palette.size(), level_);
    if (header.only_two_colours) return EncodeTwoColours(header, palette);
    const Effort effort = EffortAt(level_);
    if (level_ != Level::kFast && !header.indexed) {
      header.values =
          SmallStepValues(image_, tiles_, ColourSpace(block_.format, header.redundancy));
    }
    if (header.values.empty()) return Run(header, palette, effort, level_ == Level::kFast);

    // Such images are full of chance matches, which cost more than they save.
    Header stepped = header;
    if (level_ != Level::kMax) stepped.model = Model::kSteps;
    Coded singly = Run(stepped, palette, kNoSearch);
    if (header.model == Model::kLean && ClearlyBeatsLean(singly, header)) return singly;
    Coded searched = Run(header, palette, effort);
    // The model of steps is slower than the lean one, so it must be clearly smaller.
    const size_t margin = level_ == Level::kMax ? 0 : searched.bytes.size() / 32;
    return std::move(singly.bytes.size() + margin < searched.bytes.size() ? singly : searched);
  }

 private:
  // These are full of chance matches, so they get a search only as a second try.
  Coded EncodeTwoColours(const Header& header, PaletteSpan palette) {
    const bool hurried = level_ == Level::kFast;
    Coded plain = Run(header, palette, header.two_colours() ? kNoSearch : Effort(), hurried);
    if (level_ == Level::kMax || !HasRepeatedRows(image_, tiles_)) return plain;
    Header copying;
    copying.model = std::is_same_v<Colour, lean::Colour> ? Model::kLean : Model::kCounting;
    Coded searched = Run(copying, {}, EffortAt(std::max(level_, Level::kDefault)), hurried);
    return std::move(searched.bytes.size() < plain.bytes.size() ? searched : plain);
  }

  // A search takes longer than the steps. So a hurried one is tried first, on the tiles that
  // hold the middle third of the bits. A full one would gain less than a fifth over it.
  bool ClearlyBeatsLean(const Coded& singly, const Header& header) const {
    if constexpr (std::is_same_v<Colour, lean::Colour>) {
      const std::vector<uint32_t>& bits = singly.tile_bits;
      const uint64_t all = std::accumulate(bits.begin(), bits.end(), uint64_t{0});
      TileMap band = tiles_;
      uint64_t before = 0, in_band = 0;
      for (size_t tile = 0; tile < bits.size(); before += bits[tile++]) {
        const bool inside = 3 * (before + bits[tile]) > all && 3 * before < 2 * all;
        if (inside) in_band += bits[tile];
        if (!inside) band.kinds[tile] = TileKind::kOther;
      }
      const lean::Job job{band, header, lean::Codebooks::BuiltIn(), workers_, nullptr};
      const size_t hurried =
          lean::Encode(block_, image_, job, {EffortAt(Level::kFast), true}).size();
      return in_band / 8 < hurried - hurried / 5;
    }
    return false;
  }

  Coded Run(const Header& header, PaletteSpan palette, const Effort& effort, bool hurried = false) {
    const bool counts_bits =
        counts_bits_ || header.model == Model::kSteps;  // for ClearlyBeatsLean()
    Coded coded{WriteHeader(header, block_.format),
                std::vector<uint32_t>(counts_bits ? tiles_.kinds.size() : 0)};
    std::vector<uint32_t>* const bits = counts_bits ? &coded.tile_bits : nullptr;
    if constexpr (std::is_same_v<Colour, lean::Colour>) {
      if (header.model == Model::kLean) {
        const lean::Job job{tiles_, header, lean::Codebooks::BuiltIn(), workers_, bits};
        Append(coded.bytes, lean::Encode(block_, image_, job, {effort, hurried}));
        return coded;
      }
    }
    Append(coded.bytes,
           full::Encode(block_, image_, {tiles_, header, palette, {DrawnPriors()}, bits}, effort));
    return coded;
  }

  ConstPixelView block_;
  const TileMap& tiles_;
  Level level_;
  Workers& workers_;
  bool counts_bits_;
  Canvas<Colour> image_;
};

// Whether the palette's colours predict the middle of the block better than its indices do, which
// they need not where the palette is in a good order. Ranking a palette's colours is slow, so level
// fast does it only for small or noisy blocks, or where it saves much.
bool PaletteHelps(ConstPixelView block, PaletteSpan palette, Level level, Workers& workers) {
  const ConstPixelView part = block.Middle(level == Level::kFast ? 64 : 128);
  const TileMap tiles(part.width, part.height, TileKind::kDrawn);
  Encoder<uint32_t> encoder(part, tiles, level, workers, false);
  const size_t with = encoder.Encode(palette).bytes.size(),
               without = encoder.Encode({}).bytes.size();
  if (part.pixel_count() == block.pixel_count()) return with <= without;
  // A sample must speak against the palette by a clear margin.
  if (level != Level::kFast) return with <= without + 32;
  const bool noisy =
      8 * without > 3 * part.pixel_count();  // where PNG does as well as bare indices
  return with + (noisy ? 0 : with / 8 + 32) < without;
}

void CheckSize(ConstPixelView block, const TileMap& tiles) {
  if (block.width > kBlockSide || block.height > kBlockSide || block.pixel_count() == 0 ||
      tiles.width != block.width || tiles.height != block.height) {
    throw Error(Fault::kInvalidArgument, "the block is empty, too large, or not that of the tiles");
  }
}

void MakeRoom(const TileMap& tiles, std::vector<uint32_t>* tile_bits) {
  if (tile_bits != nullptr && tile_bits->size() < tiles.kinds.size())
    tile_bits->resize(tiles.kinds.size());
}

}  // namespace
}  // namespace drawn

Bytes EncodeDrawn(ConstPixelView block, const TileMap& tiles, PaletteSpan palette, Level level,
                  std::vector<uint32_t>* tile_bits, Workers* given) {
  using namespace drawn;
  Workers one(1);
  Workers& workers = given != nullptr ? *given : one;
  CheckSize(block, tiles);
  MakeRoom(tiles, tile_bits);
  if (!palette.empty() &&
      (block.format.pixel_bytes() > 1 || !PaletteHelps(block, palette, level, workers))) {
    palette = {};
  }
  const bool counts_bits = tile_bits != nullptr;
  Coded coded = block.format.pixel_bytes() > 4
                    ? Encoder<uint64_t>(block, tiles, level, workers, counts_bits).Encode(palette)
                    : Encoder<uint32_t>(block, tiles, level, workers, counts_bits).Encode(palette);
  for (size_t tile = 0; counts_bits && tile < coded.tile_bits.size(); ++tile)
    (*tile_bits)[tile] += coded.tile_bits[tile];
  return std::move(coded.bytes);
}

void DecodeDrawn(ByteSpan data, const TileMap& tiles, PaletteSpan palette, PixelView block,
                 std::vector<uint32_t>* tile_bits, Workers* given) {
  using namespace drawn;
  Workers one(1);
  Workers& workers = given != nullptr ? *given : one;
  CheckSize(block, tiles);
  MakeRoom(tiles, tile_bits);
  ByteReader in(data);
  const Header header = ReadHeader(in, block.format, palette.size());
  if (header.model == Model::kLean) {
    lean::Decode(in.rest(), block, {tiles, header, lean::Codebooks::BuiltIn(), workers, tile_bits});
  } else {
    full::Decode(in.rest(), block, {tiles, header, palette, {DrawnPriors()}, tile_bits});
  }
}

}  // namespace splaypix::core
