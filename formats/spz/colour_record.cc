#include "formats/spz/colour_record.h"

namespace splaypix::core {

void AppendColourRecord(Bytes& out, const ColourChunks& colours) {
  AppendVarint(out, colours.palette ? colours.palette->size() / 3 : 0);
  AppendVarint(out, colours.transparency ? colours.transparency->size() : 0);
  if (colours.palette) Append(out, *colours.palette);
  if (colours.transparency) Append(out, *colours.transparency);
}

ColourChunks ReadColourRecord(ByteReader& in) {
  const uint64_t colour_count = in.Varint(kMaxPaletteColours);
  const uint64_t alpha_count = in.Varint(kMaxPaletteColours);
  const ByteSpan palette = in.Take(3 * colour_count), alphas = in.Take(alpha_count);
  ColourChunks colours;
  if (!palette.empty()) colours.palette.emplace(palette.begin(), palette.end());
  if (!alphas.empty()) colours.transparency.emplace(alphas.begin(), alphas.end());
  return colours;
}

}  // namespace splaypix::core
