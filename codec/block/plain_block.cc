#include "codec/block/plain_block.h"

#include <algorithm>

#include "codec/block/photo_tiles.h"
#include "codec/block/tile_choice.h"
#include "codec/drawn/drawn_coder.h"

namespace splaypix::core {
namespace {

size_t RawSize(ConstPixelView block) { return 1 + block.row_bytes() * block.height; }

void DecodeRaw(ByteReader& in, PixelView block) {
  for (uint32_t y = 0; y < block.height; ++y) {
    std::memcpy(block.Row(y), in.Take(block.row_bytes()).data(), block.row_bytes());
  }
}

// A bit for each tile, set where it is drawn.
void WriteKinds(const TileMap& tiles, Bytes& out) {
  for (size_t tile = 0; tile < tiles.kinds.size(); ++tile) {
    if (tile % 8 == 0) out.push_back(0);
    if (tiles.kinds[tile] == TileKind::kDrawn) out.back() |= 1 << tile % 8;
  }
}

void ReadKinds(ByteReader& in, TileMap& tiles) {
  const ByteSpan bits = in.Take((tiles.kinds.size() + 7) / 8);
  for (size_t tile = 0; tile < tiles.kinds.size(); ++tile) {
    tiles.kinds[tile] = (bits[tile / 8] >> tile % 8 & 1) != 0 ? TileKind::kDrawn : TileKind::kPhoto;
  }
  if (tiles.Count(TileKind::kPhoto) == 0) ThrowDamaged("a mixed block has no photo tile");
}

// `drawn` is the stream of the drawn tiles, or empty if that is still to be made.
Bytes EncodeTiles(ConstPixelView block, const TileMap& tiles, PaletteSpan palette,
                  const Request& request, Workers& workers, Bytes drawn = {}) {
  const auto encode_drawn = [&] {
    if (drawn.empty()) drawn = EncodeDrawn(block, tiles, palette, request.level, nullptr, &workers);
  };
  const size_t photo_tiles = tiles.Count(TileKind::kPhoto);
  const Method method = photo_tiles == 0                    ? Method::kDrawn
                        : photo_tiles == tiles.kinds.size() ? Method::kPhoto
                                                            : Method::kMixed;
  Bytes out{ByteOf(method)};
  if (method == Method::kPhoto) {
    EncodePhotoTiles(block, tiles, request, workers, out);
  } else if (method == Method::kDrawn) {
    encode_drawn();
    Append(out, drawn);
  } else {
    Bytes photo;
    workers.ForEach(2, [&](size_t coder) {
      if (coder == 0) encode_drawn();
      if (coder == 1) EncodePhotoTiles(block, tiles, request, workers, photo);
    });
    WriteKinds(tiles, out);
    AppendString(out, photo);
    Append(out, drawn);
  }
  return out;
}

// Such as rendered depth, which the drawn coder may do better as a whole than tile by tile.
bool IsCalmAndDeep(ConstPixelView block, size_t coded_bytes) {
  return block.format.deep() && 8 * coded_bytes < 3 * block.pixel_count();
}

// The choices of tiles that level max codes in full.
std::vector<TileMap> MaxCandidates(ConstPixelView block, const TileMap& default_guess,
                                   size_t bytes_so_far, PaletteSpan palette, Workers& workers) {
  constexpr size_t kFewTiles = 16;
  const TileMap guess =
      block.format.deep() ? default_guess : GuessTiles(block, palette, Level::kMax, workers).tiles;
  std::vector<TileMap> candidates;
  // A trial would give a photograph's repeated colours to the drawn coder, but the colour memory
  // of level max does better with them. The guess at a deep block was a trial already.
  const bool settled =
      guess.Count(TileKind::kDrawn) < guess.kinds.size() / 2 || block.format.deep();
  candidates.push_back(settled ? guess : TryTiles(block, palette, Level::kDefault, workers).tiles);
  const size_t count = candidates[0].kinds.size();
  if (!MayBePhoto(block.format, palette)) return candidates;
  for (const TileKind kind : {TileKind::kDrawn, TileKind::kPhoto}) {
    const size_t chosen = candidates[0].Count(kind);
    // The trials were at the default level, and the drawn coder gains more from max.
    const bool may_all_be_drawn = kind == TileKind::kDrawn && (chosen >= count - count / 8 ||
                                                               IsCalmAndDeep(block, bytes_so_far));
    // No trial sees the colour memory, which does best on a busy photograph of few colours.
    const bool may_all_be_photo = kind == TileKind::kPhoto && !block.format.deep() &&
                                  8 * bytes_so_far > 4 * block.pixel_count();
    if (chosen < count && (count <= kFewTiles || may_all_be_drawn || may_all_be_photo)) {
      candidates.emplace_back(block.width, block.height, kind);
    }
  }
  return candidates;
}

}  // namespace

Bytes EncodeRaw(ConstPixelView block) {
  Bytes out{ByteOf(Method::kRaw)};
  out.reserve(RawSize(block));
  for (uint32_t y = 0; y < block.height; ++y) Append(out, {block.Row(y), block.row_bytes()});
  return out;
}

PlainBlock::PlainBlock(ConstPixelView pixels, PaletteSpan palette, Level level, Workers& workers)
    : pixels_(pixels), palette_(palette) {
  TileGuess guess = GuessTiles(pixels, palette, level, workers);
  *this =
      PlainBlock(pixels, palette, std::move(guess.tiles), level, workers, std::move(guess.drawn));
  const bool mostly_photo = 2 * guess_.Count(TileKind::kPhoto) > guess_.kinds.size();
  const bool calm = mostly_photo && level != Level::kFast && IsCalmAndDeep(pixels, bytes_.size());
  // The last guard: where the survey was wrong about the size, perhaps also about the coder.
  if (bytes_.size() <= guess.most_bytes && !calm) return;
  const TileMap other(pixels.width, pixels.height,
                      mostly_photo ? TileKind::kDrawn : TileKind::kPhoto);
  PlainBlock second(pixels, palette, other, level, workers);
  if (second.bytes_.size() < bytes_.size() - bytes_.size() / 32) *this = std::move(second);
}

PlainBlock::PlainBlock(ConstPixelView pixels, PaletteSpan palette, TileMap tiles, Level level,
                       Workers& workers, Bytes drawn)
    : pixels_(pixels),
      palette_(palette),
      guess_(std::move(tiles)),
      bytes_(EncodeTiles(pixels, guess_, palette, level, workers, std::move(drawn))) {
  if (bytes_.size() >= RawSize(pixels)) bytes_ = EncodeRaw(pixels);
}

void PlainBlock::Refine(const Request& request, Workers& workers) {
  const auto keep_smaller = [&](Bytes result) {
    if (result.size() < bytes_.size()) bytes_ = std::move(result);
  };
  const Request tuned(Level::kTuned, request.progress);
  keep_smaller(EncodeTiles(pixels_, guess_, palette_, tuned, workers));
  // The guess at a deep block was a trial already, and a photograph has nothing to gain from one.
  if (!pixels_.format.deep() && guess_.Count(TileKind::kDrawn) > guess_.kinds.size() / 8) {
    const TileMap tried = TryTiles(pixels_, palette_, Level::kTuned, workers).tiles;
    if (tried.kinds != guess_.kinds)
      keep_smaller(EncodeTiles(pixels_, tried, palette_, tuned, workers));
  }
  if (request.level != Level::kMax) return;
  const std::vector<TileMap> candidates =
      MaxCandidates(pixels_, guess_, bytes_.size(), palette_, workers);
  std::vector<Bytes> results(candidates.size());
  workers.ForEach(candidates.size(), [&](size_t index) {
    results[index] = EncodeTiles(pixels_, candidates[index], palette_, request, workers);
  });
  for (Bytes& result : results) keep_smaller(std::move(result));
}

void DecodePlainBlock(Method method, ByteSpan data, PaletteSpan palette, PixelView block,
                      Workers& workers, BlockTrace* trace) {
  ByteReader in(data);
  TileMap tiles(block.width, block.height,
                method == Method::kRaw     ? TileKind::kOther
                : method == Method::kDrawn ? TileKind::kDrawn
                                           : TileKind::kPhoto);
  std::vector<uint32_t> tile_bits(tiles.kinds.size());
  std::vector<uint32_t>* const wanted_bits = trace != nullptr ? &tile_bits : nullptr;
  if (method == Method::kRaw) {
    DecodeRaw(in, block);
    std::ranges::fill(tile_bits, (1 + data.size()) * 8 / tile_bits.size());
  } else if (method == Method::kPhoto) {
    DecodePhotoTiles(in.rest(), tiles, block, workers, wanted_bits);
  } else {
    if (method == Method::kMixed) {
      ReadKinds(in, tiles);
      DecodePhotoTiles(in.Take(in.Varint()), tiles, block, workers, wanted_bits);
    }
    DecodeDrawn(in.rest(), tiles, palette, block, wanted_bits, &workers);
  }
  if (trace != nullptr) *trace = {std::move(tiles), std::move(tile_bits), {}};
}

}  // namespace splaypix::core
