#include <algorithm>

#include "codec/block/block_codec.h"
#include "codec/block/transform_choice.h"
#include "codec/planes/near_lossless.h"

namespace splaypix::core {

Bytes EncodeBlock(ConstPixelView block, PaletteSpan palette, const Request& request,
                  Workers& workers) {
  // The slow levels start from the result of level default, so that they are never larger.
  const Level first_level = std::min(request.level, Level::kDefault);
  CodedBlock coded = ChooseTransforms(block, palette, first_level, workers);
  if (request.level != first_level) coded.Refine(request, workers);
  Bytes out;
  out.reserve(coded.size());
  coded.Write(out);
  return out;
}

Bytes EncodeNearBlock(PixelView block, uint32_t near, const Request& request, Workers& workers) {
  Bytes out{ByteOf(Method::kNear)};
  AppendVarint(out, near);
  Coarsen(block, near);
  Append(out, EncodeBlock(block, {}, request, workers));
  Restore(block, near);
  return out;
}

}  // namespace splaypix::core
