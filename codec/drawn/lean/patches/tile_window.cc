#include "codec/drawn/lean/patches/tile_window.h"

#include <algorithm>
#include <cstring>

#define SPLAYPIX_NARROW_KERNELS
#include "codec/base/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/drawn/lean/patches/tile_window.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::drawn::lean::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Each of these moves four pixels, and touches no byte beyond them.
#if HWY_TARGET == HWY_SCALAR

template <size_t kBytes>
HWY_INLINE void LoadFour(const uint8_t* pixels, Colour* colours) {
  std::fill_n(colours, 4, 0);
  for (size_t x = 0; x < 4; ++x) std::memcpy(colours + x, pixels + x * kBytes, kBytes);
}

template <size_t kBytes>
HWY_INLINE void StoreFour(const Colour* colours, uint8_t* pixels) {
  for (size_t x = 0; x < 4; ++x) std::memcpy(pixels + x * kBytes, colours + x, kBytes);
}

#else

template <size_t kBytes, bool kWidens>
alignas(16) constexpr std::array<uint8_t, 16> kShuffle = [] {
  std::array<uint8_t, 16> from{};
  for (size_t to = 0; to < 16; ++to) {
    const size_t place = kWidens ? to / 4 * kBytes + to % 4 : to / kBytes * 4 + to % kBytes;
    from[to] = static_cast<uint8_t>((kWidens ? to % 4 < kBytes : place < 16) ? place : 0x80);
  }
  return from;
}();

template <size_t kBytes>
HWY_INLINE void LoadFour(const uint8_t* pixels, Colour* colours) {
  const hn::Full128<uint8_t> tag;
  auto bytes = hn::Zero(tag);
  if constexpr (kBytes == 4) {
    bytes = hn::LoadU(tag, pixels);
  } else {
    uint64_t low = 0;
    uint32_t high = 0;
    std::memcpy(&low, pixels, std::min<size_t>(4 * kBytes, 8));
    if constexpr (kBytes == 3) std::memcpy(&high, pixels + 8, 4);
    const hn::Full128<uint64_t> halves;
    bytes = hn::BitCast(tag, hn::InterleaveLower(hn::Set(halves, low), hn::Set(halves, high)));
    bytes = hn::TableLookupBytesOr0(bytes, hn::Load(tag, kShuffle<kBytes, true>.data()));
  }
  hn::StoreU(bytes, tag, reinterpret_cast<uint8_t*>(colours));
}

template <size_t kBytes>
HWY_INLINE void StoreFour(const Colour* colours, uint8_t* pixels) {
  const hn::Full128<uint8_t> tag;
  auto bytes = hn::LoadU(tag, reinterpret_cast<const uint8_t*>(colours));
  if constexpr (kBytes < 4) {
    bytes = hn::TableLookupBytesOr0(bytes, hn::Load(tag, kShuffle<kBytes, false>.data()));
  }
  alignas(16) uint8_t packed[16];
  hn::Store(bytes, tag, packed);
  std::memcpy(pixels, packed, 4 * kBytes);
}

#endif

template <size_t kBytes>
void LoadRows(const uint8_t* pixels, size_t pixel_stride, Colour* colours, size_t colour_stride,
              int width, int height) {
  for (int y = 0; y < height; ++y) {
    const uint8_t* const from = pixels + y * pixel_stride;
    Colour* const to = colours + y * colour_stride;
    int x = 0;
    for (; x + 4 <= width; x += 4) LoadFour<kBytes>(from + x * kBytes, to + x);
    for (; x < width; ++x) {
      Colour colour = 0;
      for (size_t byte = 0; byte < kBytes; ++byte) {
        colour |= Colour{from[x * kBytes + byte]} << 8 * byte;
      }
      to[x] = colour;
    }
  }
}

template <size_t kBytes>
void StoreRows(const Colour* colours, size_t colour_stride, uint8_t* pixels, size_t pixel_stride,
               int width, int height) {
  for (int y = 0; y < height; ++y) {
    const Colour* const from = colours + y * colour_stride;
    uint8_t* const to = pixels + y * pixel_stride;
    if (width == kTileSide && (kBytes == 4 || (colour_stride == 0 && y > 0))) {
      // A flat tile's first row is packed already.
      const void* const packed = kBytes == 4 ? static_cast<const void*>(from) : pixels;
      std::memcpy(to, packed, kTileSide * kBytes);
      continue;
    }
    int x = 0;
    for (; x + 4 <= width; x += 4) StoreFour<kBytes>(from + x, to + x * kBytes);
    for (; x < width; ++x) std::memcpy(to + x * kBytes, from + x, kBytes);
  }
}

}  // namespace

RowMovers MoversFor(size_t pixel_bytes) {
  static constexpr RowMovers kBySize[] = {{LoadRows<1>, StoreRows<1>},
                                          {LoadRows<2>, StoreRows<2>},
                                          {LoadRows<3>, StoreRows<3>},
                                          {LoadRows<4>, StoreRows<4>}};
  return kBySize[pixel_bytes - 1];
}

}  // namespace splaypix::core::drawn::lean::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splaypix::core::drawn::lean {

RowMovers RowMovers::For(size_t pixel_bytes) { return SPLAYPIX_DISPATCH(MoversFor)(pixel_bytes); }

TileWindow::TileWindow(ConstPixelView block, uint8_t* output)
    : block_(block),
      output_(output),
      pixel_bytes_(block.format.pixel_bytes()),
      mask_(~Colour{0} >> 8 * (sizeof(Colour) - pixel_bytes_)),
      movers_(RowMovers::For(pixel_bytes_)) {}

void TileWindow::Enter(const Patch& tile, const CellMarks& marks) {
  tile_ = tile;
  origin_ = (kMargin - tile.corner.y) * kStride + kMargin - tile.corner.x;
  // Before, along and after the tile, cut to the block. Four columns move faster than two.
  const auto span = [](int step, int start, int size, int limit, int reach) {
    if (step < 0) return std::pair(start - reach, start > 0 ? reach : 0);
    if (step == 0) return std::pair(start, size);
    return std::pair(start + size, std::min(reach, limit - start - size));
  };
  for (const Point step : kAdjacent) {
    const auto [x, width] = span(step.x, tile.corner.x, tile.width, block_.width, kMargin);
    const auto [y, height] = span(step.y, tile.corner.y, tile.height, block_.height, kReach);
    if (width > 0 && height > 0 && marks.Known({x, y})) {
      Load({{x, y}, width, height}, At({x, y}));
    }
  }
}

void TileWindow::Store(const Patch& part) const {
  uint8_t* const pixels = output_ + (PixelAt(part.corner) - block_.data);
  movers_.store(&colours_[Index(part.corner)], kStride, pixels, block_.stride, part.width,
                part.height);
}

void TileWindow::StoreFlat(Colour colour) const {
  std::array<Colour, kTileSide> row;
  row.fill(colour);
  uint8_t* const pixels = output_ + (PixelAt(tile_.corner) - block_.data);
  movers_.store(row.data(), 0, pixels, block_.stride, tile_.width, tile_.height);
}

void TileWindow::Fetch(const Patch& source, Colour* colours) const {
  const Point first{std::max(source.corner.x, tile_.corner.x),
                    std::max(source.corner.y, tile_.corner.y)};
  const Patch inside{
      first, std::min(source.corner.x + source.width, tile_.corner.x + tile_.width) - first.x,
      std::min(source.corner.y + source.height, tile_.corner.y + tile_.height) - first.y};
  if (output_ != nullptr && inside.width > 0 && inside.height > 0) {
    if (inside.width == source.width && inside.height == source.height) {
      const Colour* const from = &colours_[Index(first)];
      for (int y = 0; y < source.height; ++y) {
        if (source.width == kCellSide) {
          std::memcpy(colours + y * kStride, from + y * kStride, kCellSide * sizeof(Colour));
        } else {
          std::copy_n(from + y * kStride, source.width, colours + y * kStride);
        }
      }
      return;
    }
    Store(inside);  // Then all of the source is in the block.
  }
  Load(source, colours);
}

}  // namespace splaypix::core::drawn::lean
#endif
