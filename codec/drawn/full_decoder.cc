#include "codec/drawn/full_coder.h"
#include "codec/drawn/full_walk.h"

namespace splaypix::core::drawn::full {
namespace {

template <typename Colour>
void DecodeAs(ByteSpan data, PixelView block, const Job& job) {
  Scene<Colour> scene = FirstScene<Colour>(block, job.tiles, job.header);
  RangeDecoder coder(data);
  CodeTiles<!kSmall, Colour>(coder, scene, nullptr, block.format, job);
  ForEachStretch(job.tiles, true, [&](Rect area) { scene.canvas.Export(block, area); });
}

}  // namespace

void Decode(ByteSpan data, PixelView block, const Job& job) {
  if (block.format.pixel_bytes() > 4) return DecodeAs<uint64_t>(data, block, job);
  DecodeAs<uint32_t>(data, block, job);
}

}  // namespace splaypix::core::drawn::full
