#include "codec/block/block_codec.h"

namespace splaypix::core {

Bytes EncodeBlock(ConstPixelView block, PaletteSpan, Level, Workers&) {
  Bytes out{0};
  for (uint32_t y = 0; y < block.height; ++y) Append(out, {block.Row(y), block.row_bytes()});
  return out;
}

void DecodeBlock(ByteSpan data, PaletteSpan, PixelView block, Workers&, BlockTrace* trace) {
  ByteReader in(data);
  if (in.Byte() != 0) ThrowDamaged("unknown block method");
  for (uint32_t y = 0; y < block.height; ++y) {
    std::memcpy(block.Row(y), in.Take(block.row_bytes()).data(), block.row_bytes());
  }
  if (trace == nullptr) return;
  trace->tiles = TileMap(block.width, block.height, TileKind::kOther);
  trace->tile_bits.assign(trace->tiles.kinds.size(), data.size() * 8 / trace->tiles.kinds.size());
}

}  // namespace splaypix::core
