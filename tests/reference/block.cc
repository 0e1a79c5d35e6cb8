// docs/spec/block.md: a block and its sample map.
#include "tests/reference/decoder.h"
#include "tests/reference/entropy.h"
#include "tests/reference/transforms.h"

namespace splaypix::reference {
namespace {

void MappedPhoto(Reader in, const std::vector<bool>& is_drawn, const Trained& trained,
                 Picture& block, std::string& route) {
  const int flags = in.Byte();
  Require(flags < 16, "written by a newer version");
  if (flags != 0) route += "map" + std::to_string(flags) + " ";
  const int alpha = flags & 1 ? static_cast<int>(in.Varint()) : 0;
  std::vector<std::vector<int>> tables(flags & 8 ? 3 : flags >> 2);
  int largest = 2;
  for (auto& table : tables) {
    table = ValueTable(in);
    largest = std::max(largest, static_cast<int>(table.size()));
  }
  const int colours = flags & 2 ? 1 : block.colours();
  const bool has_alpha = block.has_alpha() && !(flags & 1);
  Picture mapped{block.width, block.height, colours + has_alpha,
                 tables.empty() || has_alpha ? block.maxval : largest - 1};
  DecodePhoto(in, is_drawn, trained, mapped, route);
  for (int i = 0; i < block.width * block.height; ++i) {
    const Point p{i % block.width, i / block.width};
    if (is_drawn[block.TileOf(p)]) continue;
    for (int c = 0; c < block.colours(); ++c) {
      const int v = mapped.At(p, c % colours);
      block.At(p, c) = tables.empty() ? v : tables[c % tables.size()].at(v);
    }
    if (block.has_alpha()) block.At(p, block.colours()) = has_alpha ? mapped.At(p, colours) : alpha;
  }
}

}  // namespace

void DecodeBlock(Reader in, const Palette& palette, const Trained& trained, Picture& picture,
                 std::string& route) {
  const int method = in.Byte();
  if (method > 4) return DecodeTransformed(method, in, palette, trained, picture, route);
  std::vector<bool> is_drawn(picture.tiles_across() * ((picture.height + 63) / 64), method == 1);
  if (method == 0) {
    route += "raw ";
    for (uint16_t& sample : picture.samples) sample = in.LittleEndian(1 + picture.deep());
  } else if (method == 1) {
    DecodeDrawn(in, is_drawn, palette, trained, picture, route);
  } else if (method == 2) {
    MappedPhoto(in, is_drawn, trained, picture, route);
  } else if (method == 3) {
    route += "mixed ";
    const Data bits = in.Take((is_drawn.size() + 7) / 8);
    for (size_t i = 0; i < is_drawn.size(); ++i) is_drawn[i] = bits[i / 8] >> i % 8 & 1;
    MappedPhoto(Reader(in.Take(in.Varint())), is_drawn, trained, picture, route);
    DecodeDrawn(in, is_drawn, palette, trained, picture, route);
  } else {
    route += "near ";
    const uint64_t step = 2 * in.Varint() + 1;
    DecodeBlock(in, {}, trained, picture, route);
    for (size_t i = 0; i < picture.samples.size(); ++i) {
      if (static_cast<int>(i % picture.channels) == picture.colours()) continue;
      picture.samples[i] = std::min<uint64_t>(picture.samples[i] * step, picture.maxval);
    }
  }
}

}  // namespace splaypix::reference
