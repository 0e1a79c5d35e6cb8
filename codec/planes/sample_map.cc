#include "codec/planes/sample_map.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace splaypix::core {
namespace {

constexpr uint8_t kConstantAlpha = 1, kGrey = 2, kOneTable = 4, kThreeTables = 8;

using Counts = std::vector<uint32_t>;

// Whether test(x, y) holds for every pixel.
template <typename Test>
bool Everywhere(std::span<const Rect> tiles, const Test& test) {
  for (const Rect tile : tiles) {
    for (uint32_t y = tile.y; y < tile.y + tile.height; ++y) {
      bool all = true;
      for (uint32_t x = tile.x; x < tile.x + tile.width; ++x) all &= test(x, y);
      if (!all) return false;
    }
  }
  return true;
}

// Calls visit(x, y) for the pixels of every `row_step`th row.
template <typename Visit>
void ForEachPixel(std::span<const Rect> tiles, uint32_t row_step, const Visit& visit) {
  for (const Rect tile : tiles) {
    for (uint32_t y = tile.y; y < tile.y + tile.height; y += row_step) {
      for (uint32_t x = tile.x; x < tile.x + tile.width; ++x) visit(x, y);
    }
  }
}

std::vector<ValueTable> FindTables(ConstPixelView image, std::span<const Rect> tiles, int colours,
                                   uint32_t row_step) {
  std::vector<Counts> counts(colours, Counts(image.format.deep() ? 65536 : 256));
  Counts together(counts[0].size());
  int64_t saved_apart = 0;
  for (int colour = 0; colour < colours; ++colour) {
    uint32_t* const own = counts[colour].data();
    ForEachPixel(tiles, row_step, [=](size_t x, size_t y) { ++own[image.Sample(x, y, colour)]; });
    std::transform(together.begin(), together.end(), own, together.begin(), std::plus());
    saved_apart += BitsSavedByRanks(counts[colour]);
  }
  // Uneven ranks bend the image a little, and a table for each colour spoils their differences, so
  // either must save a good deal: in bits per sample, 1/16 and a further 1/4.
  const int64_t samples = std::accumulate(together.begin(), together.end(), int64_t{0});
  const int64_t saved_together = BitsSavedByRanks(together);
  std::vector<ValueTable> tables;
  if (saved_apart > std::max<int64_t>(saved_together, 0) + samples / 4) {
    for (const Counts& own : counts) tables.push_back(UsedValues(own));
  } else if (saved_together > samples / 16 + 64) {
    tables.push_back(UsedValues(together));
  }
  return tables;
}

}  // namespace

SampleMap SampleMap::Find(ConstPixelView image, std::span<const Rect> tiles) {
  SampleMap map(image.format);
  if (image.format.has_alpha()) {
    const int channel = image.format.colours();
    const uint32_t alpha = image.Sample(tiles[0].x, tiles[0].y, channel);
    const auto same = [=](size_t x, size_t y) { return image.Sample(x, y, channel) == alpha; };
    if (Everywhere(tiles, same)) map.constant_alpha_ = alpha;
  }
  map.grey_ = image.format.colours() == 3 && Everywhere(tiles, [=](size_t x, size_t y) {
                const uint32_t green = image.Sample(x, y, 1);
                return image.Sample(x, y, 0) == green && image.Sample(x, y, 2) == green;
              });
  // A few rows are enough to show that an ordinary photograph has no gaps.
  constexpr size_t kManyTiles = 32;
  if (image.format.deep() || tiles.size() < kManyTiles ||
      !FindTables(image, tiles, map.MappedColours(), 32).empty()) {
    map.tables_ = FindTables(image, tiles, map.MappedColours(), 1);
  }
  return map;
}

void SampleMap::Write(Bytes& out) const {
  out.push_back((constant_alpha_ ? kConstantAlpha : 0) | (grey_ ? kGrey : 0) |
                (tables_.size() == 1 ? kOneTable : 0) | (tables_.size() == 3 ? kThreeTables : 0));
  if (constant_alpha_) AppendVarint(out, *constant_alpha_);
  for (const ValueTable& table : tables_) WriteValueTable(table, out);
}

SampleMap SampleMap::Read(ByteReader& in, SampleFormat format) {
  SampleMap map(format);
  const uint8_t flags = in.Byte();
  if (flags >= 2 * kThreeTables) throw Error(Fault::kUnsupported, "unknown sample map");
  if ((flags & kConstantAlpha) != 0) map.constant_alpha_ = in.Varint(format.maxval);
  map.grey_ = (flags & kGrey) != 0;
  const int tables = ((flags & kOneTable) != 0 ? 1 : 0) + ((flags & kThreeTables) != 0 ? 3 : 0);
  if ((map.constant_alpha_ && !format.has_alpha()) || (map.grey_ && format.colours() == 1) ||
      tables > map.MappedColours()) {
    ThrowDamaged("a sample map does not fit the type of pixel");
  }
  for (int i = 0; i < tables; ++i) map.tables_.push_back(ReadValueTable(in, format.maxval));
  return map;
}

SampleFormat SampleMap::MappedFormat() const {
  SampleFormat mapped{MappedColours() + (KeepsAlpha() ? 1 : 0), format_.maxval};
  if (!tables_.empty() && !KeepsAlpha()) {
    mapped.maxval = 1;
    for (const auto& table : tables_) {
      mapped.maxval = std::max(mapped.maxval, static_cast<uint32_t>(table.size() - 1));
    }
  }
  return mapped;
}

void SampleMap::Apply(ConstPixelView image, std::span<const Rect> tiles, PixelView mapped) const {
  const int colours = MappedColours();
  for (int channel = 0; channel < mapped.format.channels; ++channel) {
    const int from = channel < colours ? channel : format_.colours();
    if (channel == colours || tables_.empty()) {
      ForEachPixel(tiles, 1, [=](size_t x, size_t y) {
        mapped.SetSample(x, y, channel, image.Sample(x, y, from));
      });
      continue;
    }
    const ValueTable& table = TableOf(channel);
    std::vector<uint16_t> ranks(table.back() + 1);
    for (size_t rank = 0; rank < table.size(); ++rank) ranks[table[rank]] = rank;
    ForEachPixel(tiles, 1, [=, rank_of = ranks.data()](size_t x, size_t y) {
      mapped.SetSample(x, y, channel, rank_of[image.Sample(x, y, from)]);
    });
  }
}

void SampleMap::Undo(ConstPixelView mapped, std::span<const Rect> tiles, PixelView image) const {
  for (int channel = 0; channel < format_.channels; ++channel) {
    const bool is_alpha = channel == format_.colours();
    const int from = is_alpha ? MappedColours() : channel % MappedColours();
    const auto fill = [&](const auto& value_at) {
      ForEachPixel(tiles, 1,
                   [=](size_t x, size_t y) { image.SetSample(x, y, channel, value_at(x, y)); });
    };
    if (is_alpha && constant_alpha_) {
      fill([alpha = *constant_alpha_](size_t, size_t) { return alpha; });
    } else if (is_alpha || tables_.empty()) {
      fill([=](size_t x, size_t y) { return mapped.Sample(x, y, from); });
    } else {
      fill([=, table = std::span(TableOf(from))](size_t x, size_t y) {
        const uint32_t rank = mapped.Sample(x, y, from);
        if (rank >= table.size()) ThrowDamaged("a sample is not in its table of values");
        return table[rank];
      });
    }
  }
}

}  // namespace splaypix::core
