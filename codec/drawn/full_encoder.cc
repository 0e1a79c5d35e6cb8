#include "codec/drawn/full_coder.h"
#include "codec/drawn/full_walk.h"

namespace splaypix::core::drawn::full {

template <typename Colour>
Bytes Encode(ConstPixelView block, const Canvas<Colour>& image, const Job& job,
             const Effort& effort) {
  Scene<Colour> scene = FirstScene<Colour>(block, job.tiles, job.header);
  PatchChooser<Colour> chooser(image, job.tiles, DrawnTiles(job.tiles), effort);
  RangeEncoder coder;
  CodeTiles<true>(coder, scene, &chooser, block.format, job);
  return coder.Finish();
}

template Bytes Encode(ConstPixelView, const Canvas<uint32_t>&, const Job&, const Effort&);
template Bytes Encode(ConstPixelView, const Canvas<uint64_t>&, const Job&, const Effort&);

}  // namespace splaypix::core::drawn::full
