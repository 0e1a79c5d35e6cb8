// Up to kLanes tiles, turned from rows of pixels into planes of lanes and back.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>

#include "codec/base/pixels.h"
#include "codec/photo/lanes/lanes.h"
#include "codec/photo/prediction/walk.h"
#include "codec/planes/colour_transform.h"

namespace splaypix::core {

// How a tile's samples become fixed-point numbers: (sample - base) << fraction_bits, by channel.
// The three colours have the same number of bits. Only deep tiles differ from these defaults.
struct TileScale {
  std::array<uint16_t, 4> base{};
  std::array<uint8_t, 4> fraction_bits{kFractionBits, kFractionBits, kFractionBits, kFractionBits};
};

// The finest scale at which a deep tile's differences fit in 16 bits.
TileScale FitScale(ConstPixelView tile);

inline uint64_t PixelsIn(std::span<const Rect> tiles) {
  uint64_t pixels = 0;
  for (const Rect tile : tiles) pixels += uint64_t{tile.width} * tile.height;
  return pixels;
}

// The planes of a group. One object serves one group after another.
class TileGroup {
 public:
  TileGroup(SampleFormat format, ColourTransform transform);

  // Starts on other tiles. `scales` has one entry for each.
  void Start(std::span<const Rect> tiles, std::span<const TileScale> scales);
  void Load(ConstPixelView image);
  void Walk(const KernelTables& tables, Direction direction, LetterExchange& stage) {
    WalkPlanes(0, format_.channels, tables, direction, stage);
  }
  // Walks the planes from `first_plane` to before `end_plane`, whose other guides are complete.
  void WalkPlanes(int first_plane, int end_plane, const KernelTables& tables, Direction direction,
                  LetterExchange& stage);
  void Store(PixelView image) const;

  SampleFormat format() const { return format_; }
  ColourTransform transform() const { return transform_; }
  std::span<const Rect> tiles() const { return tiles_; }
  std::span<const TileScale> scales() const { return scales_; }
  Plane& plane(int index) const { return planes_[index]; }

 private:
  std::unique_ptr<PlaneWalker> MakeWalker(const KernelTables& tables, int plane,
                                          Direction direction, bool shows_signals);

  SampleFormat format_;
  ColourTransform transform_;
  std::span<const Rect> tiles_;
  std::span<const TileScale> scales_;
  std::unique_ptr<Plane[]> planes_;
};

}  // namespace splaypix::core
