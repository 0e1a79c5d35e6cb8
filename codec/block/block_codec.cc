#include "codec/block/block_codec.h"

#include "codec/block/photo_tiles.h"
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

}  // namespace

Bytes EncodeBlock(ConstPixelView block, PaletteSpan, Level level, Workers& workers) {
  Bytes out{kPhoto};
  EncodePhotoTiles(block, TileMap(block.width, block.height, TileKind::kPhoto), level, workers,
                   out);
  return out.size() < RawSize(block) ? std::move(out) : EncodeRaw(block);
}

Bytes EncodeNearBlock(PixelView block, uint32_t near, Level level, Workers& workers) {
  Bytes out{kNear};
  AppendVarint(out, near);
  Coarsen(block, near);
  Append(out, EncodeBlock(block, {}, level, workers));
  Restore(block, near);
  return out;
}

void DecodeBlock(ByteSpan data, PaletteSpan, PixelView block, Workers& workers, BlockTrace* trace) {
  ByteReader in(data);
  uint8_t method = in.Byte();
  uint32_t near = 0;
  if (method == kNear) {
    near = static_cast<uint32_t>(in.Varint(UINT16_MAX));
    method = in.Byte();
  }
  TileMap tiles(block.width, block.height, method == kRaw ? TileKind::kOther : TileKind::kPhoto);
  std::vector<uint32_t> tile_bits(tiles.kinds.size());
  if (method == kRaw) {
    DecodeRaw(in, block);
    tile_bits.assign(tile_bits.size(), data.size() * 8 / tile_bits.size());
  } else if (method == kPhoto) {
    DecodePhotoTiles(in.rest(), tiles, block, workers, trace != nullptr ? &tile_bits : nullptr);
  } else {
    throw Error(Fault::kUnsupported, "unknown block method");
  }
  if (near > 0) Restore(block, near);
  if (trace != nullptr) *trace = {std::move(tiles), std::move(tile_bits)};
}

}  // namespace splaypix::core
