// The tile that is being coded, with the known pixels around it.
//
// A canvas for the whole block would cost more to clear and to copy out than a screenshot takes to
// decode. So only one tile is held as colours, in the nearest cache. Finished tiles go straight to
// the caller's rows, from where copies and the next tiles' margins read them back.
#pragma once

#include <array>
#include <cstdint>

#include "codec/base/tiles.h"
#include "codec/drawn/canvas.h"
#include "codec/drawn/patches/cell_marks.h"

namespace splaypix::core::drawn::lean {

// A pixel of up to four bytes, the first lowest.
using Colour = uint32_t;

// Between rows of pixels and rows of colours, for one size of pixel.
struct RowMovers {
  static RowMovers For(size_t pixel_bytes);

  void (*load)(const uint8_t* pixels, size_t pixel_stride, Colour* colours, size_t colour_stride,
               int width, int height);
  // A colour stride of 0 repeats one row.
  void (*store)(const Colour* colours, size_t colour_stride, uint8_t* pixels, size_t pixel_stride,
                int width, int height);
};

class TileWindow {
 public:
  // The pixels around a tile that its stencils reach, and room for them.
  static constexpr int kReach = 2, kMargin = 4;
  static constexpr ptrdiff_t kStride = kTileSide + 2 * kMargin;

  // When decoding, `output` is the block again. When encoding it is null, and the block complete.
  TileWindow(ConstPixelView block, uint8_t* output);

  // Moves on to a tile, and reads the known pixels around it.
  void Enter(const Patch& tile, const CellMarks& marks);
  void LoadTile() { Load(tile_, At(tile_.corner)); }
  void StoreTile() const { Store(tile_); }
  // In place of painting the whole tile and storing it.
  void StoreFlat(Colour colour) const;

  Colour* At(Point pixel) { return &colours_[Index(pixel)]; }
  // A place that no pixel takes.
  Colour& spare() { return colours_[0]; }

  // The colours of a part of the block that is known, in the tile or not, with kStride.
  void Fetch(const Patch& source, Colour* colours) const;

  SPLAYPIX_HOT Colour Known(Point pixel) const {
    const Point inside = pixel - tile_.corner;
    if (output_ != nullptr && static_cast<unsigned>(inside.x | inside.y) < kTileSide) {
      return colours_[Index(pixel)];
    }
    const uint8_t* const bytes = PixelAt(pixel);
    // The last byte stands in for those that a narrow pixel lacks.
    const size_t last = pixel_bytes_ - 1;
    return (bytes[0] | bytes[last > 0] << 8 | bytes[last - last / 3] << 16 |
            uint32_t{bytes[last]} << 24) &
           mask_;
  }

 private:
  ptrdiff_t Index(Point pixel) const { return origin_ + pixel.y * kStride + pixel.x; }
  const uint8_t* PixelAt(Point pixel) const { return block_.Row(pixel.y) + pixel.x * pixel_bytes_; }
  void Load(const Patch& part, Colour* colours) const {
    movers_.load(PixelAt(part.corner), block_.stride, colours, kStride, part.width, part.height);
  }
  void Store(const Patch& part) const;

  ConstPixelView block_;
  uint8_t* output_;
  size_t pixel_bytes_;
  Colour mask_;
  RowMovers movers_;
  Patch tile_;
  ptrdiff_t origin_ = 0;  // the index that the block's corner would have
  alignas(64) std::array<Colour, kStride * kStride> colours_{};
};

}  // namespace splaypix::core::drawn::lean
