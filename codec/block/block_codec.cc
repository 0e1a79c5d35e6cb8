#include "codec/block/block_codec.h"

#include <algorithm>

#include "codec/block/photo_tiles.h"
#include "codec/block/tile_choice.h"
#include "codec/drawn/drawn_coder.h"
#include "codec/planes/near_lossless.h"

namespace splaypix::core {
namespace {

// A block's first byte.
enum Method : uint8_t { kRaw, kDrawn, kPhoto, kMixed, kNear };

size_t RawSize(ConstPixelView block) { return 1 + block.row_bytes() * block.height; }

Bytes EncodeRaw(ConstPixelView block) {
  Bytes out{kRaw};
  out.reserve(RawSize(block));
  for (uint32_t y = 0; y < block.height; ++y) Append(out, {block.Row(y), block.row_bytes()});
  return out;
}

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

Bytes EncodeTiles(ConstPixelView block, const TileMap& tiles, PaletteSpan palette,
                  const Request& request, Workers& workers) {
  const size_t photo_tiles = tiles.Count(TileKind::kPhoto);
  Bytes out{photo_tiles == 0 ? kDrawn : photo_tiles == tiles.kinds.size() ? kPhoto : kMixed};
  if (out[0] == kPhoto) {
    EncodePhotoTiles(block, tiles, request, workers, out);
  } else if (out[0] == kDrawn) {
    Append(out, EncodeDrawn(block, tiles, palette, request.level));
  } else {
    Bytes drawn, photo;
    workers.ForEach(2, [&](size_t coder) {
      if (coder == 0) drawn = EncodeDrawn(block, tiles, palette, request.level);
      if (coder == 1) EncodePhotoTiles(block, tiles, request, workers, photo);
    });
    WriteKinds(tiles, out);
    AppendVarint(out, photo.size());
    Append(out, photo);
    Append(out, drawn);
  }
  return out;
}

// The choices of tiles that level max codes in full.
std::vector<TileMap> MaxCandidates(ConstPixelView block, const TileMap& default_guess,
                                   PaletteSpan palette, Workers& workers) {
  constexpr size_t kFewTiles = 16;
  const TileMap guess =
      block.format.deep() ? default_guess : GuessTiles(block, palette, Level::kMax, workers);
  std::vector<TileMap> candidates;
  // A trial would give a photograph's repeated colours to the drawn coder, but the colour memory
  // of level max does better with them. The guess at a deep block was a trial already.
  const bool settled =
      guess.Count(TileKind::kDrawn) < guess.kinds.size() / 2 || block.format.deep();
  candidates.push_back(settled ? guess : TryTiles(block, palette, workers));
  const size_t count = candidates[0].kinds.size();
  if (!MayBePhoto(block.format, palette)) return candidates;
  for (const TileKind kind : {TileKind::kDrawn, TileKind::kPhoto}) {
    const size_t chosen = candidates[0].Count(kind);
    // The trials were at the default level, and the drawn coder gains more from max.
    const bool nearly_all_drawn = kind == TileKind::kDrawn && chosen >= count - count / 8;
    if (chosen < count && (count <= kFewTiles || nearly_all_drawn)) {
      candidates.emplace_back(block.width, block.height, kind);
    }
  }
  return candidates;
}

}  // namespace

Bytes EncodeBlock(ConstPixelView block, PaletteSpan palette, const Request& request,
                  Workers& workers) {
  // The slow levels start from the results of the faster ones, so that they are never larger.
  const Level level = request.level;
  const Level first_level = std::min(level, Level::kDefault);
  const TileMap guess = GuessTiles(block, palette, first_level, workers);
  Bytes best = EncodeTiles(block, guess, palette, first_level, workers);
  if (level == Level::kTuned || level == Level::kMax) {
    Bytes tuned = EncodeTiles(block, guess, palette, {Level::kTuned, request.progress}, workers);
    if (tuned.size() < best.size()) best = std::move(tuned);
  }
  if (level == Level::kMax) {
    const std::vector<TileMap> candidates = MaxCandidates(block, guess, palette, workers);
    std::vector<Bytes> results(candidates.size());
    workers.ForEach(candidates.size(), [&](size_t index) {
      results[index] = EncodeTiles(block, candidates[index], palette, request, workers);
    });
    for (Bytes& result : results) {
      if (result.size() < best.size()) best = std::move(result);
    }
  }
  if (best.size() >= RawSize(block)) best = EncodeRaw(block);
  return best;
}

Bytes EncodeNearBlock(PixelView block, uint32_t near, const Request& request, Workers& workers) {
  Bytes out{kNear};
  AppendVarint(out, near);
  Coarsen(block, near);
  Append(out, EncodeBlock(block, {}, request, workers));
  Restore(block, near);
  return out;
}

void DecodeBlock(ByteSpan data, PaletteSpan palette, PixelView block, Workers& workers,
                 BlockTrace* trace) {
  ByteReader in(data);
  uint8_t method = in.Byte();
  uint32_t near = 0;
  if (method == kNear) {
    near = static_cast<uint32_t>(in.Varint(UINT16_MAX));
    method = in.Byte();
  }
  TileMap tiles(block.width, block.height,
                method == kRaw     ? TileKind::kOther
                : method == kDrawn ? TileKind::kDrawn
                                   : TileKind::kPhoto);
  std::vector<uint32_t> tile_bits(tiles.kinds.size());
  std::vector<uint32_t>* const wanted_bits = trace != nullptr ? &tile_bits : nullptr;
  switch (method) {
    case kRaw:
      DecodeRaw(in, block);
      std::ranges::fill(tile_bits, data.size() * 8 / tile_bits.size());
      break;
    case kPhoto:
      DecodePhotoTiles(in.rest(), tiles, block, workers, wanted_bits);
      break;
    case kMixed:
      ReadKinds(in, tiles);
      DecodePhotoTiles(in.Take(in.Varint()), tiles, block, workers, wanted_bits);
      [[fallthrough]];
    case kDrawn:
      DecodeDrawn(in.rest(), tiles, palette, block, wanted_bits);
      break;
    default:
      throw Error(Fault::kUnsupported, "unknown block method");
  }
  if (near > 0) Restore(block, near);
  if (trace != nullptr) *trace = {std::move(tiles), std::move(tile_bits)};
}

}  // namespace splaypix::core
