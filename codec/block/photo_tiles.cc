#include "codec/block/photo_tiles.h"

#include "codec/photo/photo_coder.h"
#include "codec/planes/sample_map.h"

namespace splaypix::core {

void EncodePhotoTiles(ConstPixelView block, const TileMap& tiles, const Request& request,
                      Workers& workers, Bytes& out, std::vector<uint32_t>* tile_bits) {
  const std::vector<Rect> bounds = tiles.BoundsOf(TileKind::kPhoto);
  const SampleMap map = SampleMap::Find(block, bounds);
  map.Write(out);
  if (map.changes_nothing()) return EncodePhoto(block, tiles, request, workers, out, tile_bits);
  const PixelBuffer mapped(block.width, block.height, map.MappedFormat());
  map.Apply(block, bounds, mapped.view());
  EncodePhoto(mapped.view(), tiles, request, workers, out, tile_bits);
}

void DecodePhotoTiles(ByteSpan data, const TileMap& tiles, PixelView block, Workers& workers,
                      std::vector<uint32_t>* tile_bits) {
  ByteReader in(data);
  const SampleMap map = SampleMap::Read(in, block.format);
  if (map.changes_nothing()) return DecodePhoto(in.rest(), tiles, block, workers, tile_bits);
  const PixelBuffer mapped(block.width, block.height, map.MappedFormat());
  DecodePhoto(in.rest(), tiles, mapped.view(), workers, tile_bits);
  map.Undo(mapped.view(), tiles.BoundsOf(TileKind::kPhoto), block);
}

}  // namespace splaypix::core
