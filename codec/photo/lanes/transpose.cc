#include "codec/photo/lanes/transpose.h"

#include <bit>
#include <cstring>

#include "codec/base/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/photo/lanes/transpose.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "codec/base/compiler.h"
#include "codec/photo/lanes/lane_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::HWY_NAMESPACE {

static_assert(std::endian::native == std::endian::little, "pixels are moved as 32-bit words");

// One row of every tile, on its way: [x][lane] holds a pixel of up to four 8-bit samples.
using PackedRow = uint32_t[kTileSide][kLanes];
// The same as fixed-point numbers: [channel].
using PixelLanes = LaneValues[4];

// Green is the first plane.
constexpr int PlaneOf(int channels, int channel) {
  return channels >= 3 && channel < 2 ? 1 - channel : channel;
}

// What the YUV transform takes from blue. Neither sum nor mean can overflow.
HWY_INLINE Vector MeanOfWholes(Vector red, Vector green, Vector one) {
  const Vector mean = (red & green) + AsSigned(hn::ShiftRight<1>(AsUnsigned(red ^ green)));
  return mean & (Splat(0) - one);
}

LaneValues ColourOnes(const TileGroup& group) {
  LaneValues ones{};
  for (size_t lane = 0; lane < group.tiles().size(); ++lane) {
    ones.lanes[lane] = static_cast<int16_t>(1 << group.scales()[lane].fraction_bits[0]);
  }
  return ones;
}

template <int kChannels>
HWY_INLINE void ToPlanes(const PixelLanes& pixel, const LaneValues& ones, TileGroup& group,
                         int step) {
  const bool yuv = kChannels >= 3 && group.transform() == ColourTransform::kYuv;
  for (int lane = 0; lane < kLanes; lane += kVectorLanes) {
    Vector values[4] = {};
    for (int c = 0; c < kChannels; ++c) values[c] = Get(pixel[c], lane);
    if (yuv) {
      values[2] -= MeanOfWholes(values[0], values[1], Get(ones, lane));
      values[0] -= values[1];
    }
    for (int c = 0; c < kChannels; ++c) {
      Put(values[c], group.plane(PlaneOf(kChannels, c)).value[step], lane);
    }
  }
}

template <int kChannels>
HWY_INLINE void FromPlanes(const TileGroup& group, int step, const LaneValues& ones,
                           PixelLanes& pixel) {
  const bool yuv = kChannels >= 3 && group.transform() == ColourTransform::kYuv;
  for (int lane = 0; lane < kLanes; lane += kVectorLanes) {
    Vector values[4] = {};
    for (int c = 0; c < kChannels; ++c) {
      values[c] = Get(group.plane(PlaneOf(kChannels, c)).value[step], lane);
    }
    if (yuv) {
      values[0] += values[1];
      values[2] += MeanOfWholes(values[0], values[1], Get(ones, lane));
    }
    for (int c = 0; c < kChannels; ++c) Put(values[c], pixel[c], lane);
  }
}

// Three-byte pixels move as four bytes, all but the last of a row.
template <int kChannels>
constexpr size_t kMovedBytes = kChannels == 3 ? 4 : kChannels;

template <int kChannels>
HWY_INLINE void PackRow(const uint8_t* row, uint32_t width, size_t lane, PackedRow& packed) {
  HWY_UNROLL(4)
  for (uint32_t x = 0; x + 1 < width; ++x) {
    std::memcpy(&packed[x][lane], row + x * size_t{kChannels}, kMovedBytes<kChannels>);
  }
  std::memcpy(&packed[width - 1][lane], row + (width - 1) * kChannels, kChannels);
}

template <int kChannels>
HWY_INLINE void UnpackRow(const PackedRow& packed, size_t lane, uint32_t width, uint8_t* row) {
  HWY_UNROLL(4)
  for (uint32_t x = 0; x + 1 < width; ++x) {
    std::memcpy(row + x * size_t{kChannels}, &packed[x][lane], kMovedBytes<kChannels>);
  }
  std::memcpy(row + (width - 1) * kChannels, &packed[width - 1][lane], kChannels);
}

// Steps of pixels cross the curve and the tiles in an order that no processor foresees, so each is
// fetched while the one above is worked on.
template <int kChannels>
HWY_INLINE void PrefetchLanesBelow(const TileGroup& group, const SquareWalk& curve, Point point) {
  const int step = curve.StepAt({point.x, (point.y + 1) % int{kTileSide}});
  for (int plane = 0; plane < kChannels; ++plane) {
    Prefetch(&group.plane(plane).value[step]);
  }
}

template <int kChannels>
HWY_INLINE void PrefetchPixelsBelow(ConstPixelView image, Rect tile, uint32_t y) {
  if (y + 1 >= tile.height) return;
  const uint8_t* const row = image.Pixel(tile.x, tile.y + y + 1);
  for (size_t at = 0; at < size_t{tile.width} * kChannels; at += 64) Prefetch(row + at);
}

template <int kChannels>
void ShallowToLanes(ConstPixelView image, TileGroup& group) {
  const SquareWalk& curve = TileWalk();
  const LaneValues ones = ColourOnes(group);
  const std::span<const Rect> tiles = group.tiles();
  alignas(64) PackedRow packed = {};
  for (uint32_t y = 0; y < kTileSide; ++y) {
    for (size_t lane = 0; lane < tiles.size(); ++lane) {
      const Rect tile = tiles[lane];
      if (y >= tile.height) continue;
      PackRow<kChannels>(image.Pixel(tile.x, tile.y + y), tile.width, lane, packed);
      PrefetchPixelsBelow<kChannels>(image, tile, y);
    }
    for (uint32_t x = 0; x < kTileSide; ++x) {
      PixelLanes pixel;
      for (int c = 0; c < kChannels; ++c) {
        for (int lane = 0; lane < kLanes; ++lane) {
          pixel[c][lane] = static_cast<int16_t>((packed[x][lane] >> 8 * c & 255) << kFractionBits);
        }
      }
      PrefetchLanesBelow<kChannels>(group, curve, {int(x), int(y)});
      ToPlanes<kChannels>(pixel, ones, group, curve.StepAt({int(x), int(y)}));
    }
  }
}

template <int kChannels>
void LanesToShallow(const TileGroup& group, PixelView image) {
  const SquareWalk& curve = TileWalk();
  const LaneValues ones = ColourOnes(group);
  const std::span<const Rect> tiles = group.tiles();
  alignas(64) PackedRow packed;
  for (uint32_t y = 0; y < kTileSide; ++y) {
    for (uint32_t x = 0; x < kTileSide; ++x) {
      PixelLanes pixel;
      PrefetchLanesBelow<kChannels>(group, curve, {int(x), int(y)});
      FromPlanes<kChannels>(group, curve.StepAt({int(x), int(y)}), ones, pixel);
      for (int lane = 0; lane < kLanes; ++lane) {
        uint32_t word = 0;
        for (int c = 0; c < kChannels; ++c) {
          word |= static_cast<uint32_t>(pixel[c][lane] >> kFractionBits & 255) << 8 * c;
        }
        packed[x][lane] = word;
      }
    }
    for (size_t lane = 0; lane < tiles.size(); ++lane) {
      const Rect tile = tiles[lane];
      if (y >= tile.height) continue;
      UnpackRow<kChannels>(packed, lane, tile.width, image.Pixel(tile.x, tile.y + y));
      PrefetchPixelsBelow<kChannels>(image, tile, y);
    }
  }
}

template <int kChannels>
void DeepToLanes(ConstPixelView image, TileGroup& group) {
  const LaneValues ones = ColourOnes(group);
  PixelLanes row[kTileSide] = {};
  for (uint32_t y = 0; y < kTileSide; ++y) {
    for (size_t lane = 0; lane < group.tiles().size(); ++lane) {
      const Rect tile = group.tiles()[lane];
      const TileScale scale = group.scales()[lane];
      for (uint32_t x = 0; y < tile.height && x < tile.width; ++x) {
        for (int c = 0; c < kChannels; ++c) {
          const uint32_t sample = image.Sample(tile.x + x, tile.y + y, c) - scale.base[c];
          row[x][c].lanes[lane] = static_cast<int16_t>(sample << scale.fraction_bits[c]);
        }
      }
    }
    for (uint32_t x = 0; x < kTileSide; ++x) {
      ToPlanes<kChannels>(row[x], ones, group, TileWalk().StepAt({int(x), int(y)}));
    }
  }
}

template <int kChannels>
void LanesToDeep(const TileGroup& group, PixelView image) {
  const LaneValues ones = ColourOnes(group);
  PixelLanes row[kTileSide];
  for (uint32_t y = 0; y < kTileSide; ++y) {
    for (uint32_t x = 0; x < kTileSide; ++x) {
      FromPlanes<kChannels>(group, TileWalk().StepAt({int(x), int(y)}), ones, row[x]);
    }
    for (size_t lane = 0; lane < group.tiles().size(); ++lane) {
      const Rect tile = group.tiles()[lane];
      const TileScale scale = group.scales()[lane];
      for (uint32_t x = 0; y < tile.height && x < tile.width; ++x) {
        for (int c = 0; c < kChannels; ++c) {
          const auto value = static_cast<uint16_t>(row[x][c].lanes[lane]);
          image.SetSample(tile.x + x, tile.y + y, c,
                          (value >> scale.fraction_bits[c]) + scale.base[c]);
        }
      }
    }
  }
}

void ToLanes(ConstPixelView image, TileGroup& group) {
  static constexpr void (*kByFormat[2][4])(ConstPixelView, TileGroup&) = {
      {ShallowToLanes<1>, ShallowToLanes<2>, ShallowToLanes<3>, ShallowToLanes<4>},
      {DeepToLanes<1>, DeepToLanes<2>, DeepToLanes<3>, DeepToLanes<4>}};
  kByFormat[image.format.deep()][image.format.channels - 1](image, group);
}

void FromLanes(const TileGroup& group, PixelView image) {
  static constexpr void (*kByFormat[2][4])(const TileGroup&, PixelView) = {
      {LanesToShallow<1>, LanesToShallow<2>, LanesToShallow<3>, LanesToShallow<4>},
      {LanesToDeep<1>, LanesToDeep<2>, LanesToDeep<3>, LanesToDeep<4>}};
  kByFormat[image.format.deep()][image.format.channels - 1](group, image);
}

}  // namespace splaypix::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace splaypix::core {

void PixelsToLanes(ConstPixelView image, TileGroup& group) {
  SPLAYPIX_DISPATCH(ToLanes)(image, group);
}

void LanesToPixels(const TileGroup& group, PixelView image) {
  SPLAYPIX_DISPATCH(FromLanes)(group, image);
}

}  // namespace splaypix::core
#endif
