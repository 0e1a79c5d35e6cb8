// The pixels around one of a two-colour image, a bit each, as both of its models see them.
//
// Specification: docs/spec/drawn-coder.md, "Models 2 and 3: two colours".
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

#include "codec/base/compiler.h"
#include "codec/drawn/pixel_coder.h"

namespace splaypix::core::drawn {

// A 7×7 square of bits, a byte to a row, with the top left in bit 0.
using BitSquare = uint64_t;
inline constexpr int kSquareReach = 3;

// The pixels whose squared distance from the middle is at most `reach`.
constexpr BitSquare Disc(int reach) {
  BitSquare disc = 0;
  for (int y = -3; y <= 3; ++y) {
    for (int x = -3; x <= 3; ++x)
      disc |= BitSquare{x * x + y * y <= reach} << (8 * (y + 3) + x + 3);
  }
  return disc;
}

// Which pixels are known further out would split the states more than it tells.
inline constexpr BitSquare kKnownDisc = Disc(5);

// A cell and the pixels around it, with the leftmost in bit 0.
inline constexpr int kRowSpan = kCellSide + 2 * kSquareReach;
using BitRows = std::array<uint32_t, kRowSpan>;

template <typename Colour>
BitRows KnownRows(const Canvas<Colour>& canvas, const Cell<Colour>& cell) {
  const Point corner = cell.patch.corner;
  std::array<uint32_t, 3> bands{};
  for (int k = 0; k < 8; ++k) {
    constexpr std::array<uint32_t, 3> kColumns{0x007, 0x078, 0x380};
    bands[kAdjacent[k].y + 1] |= (cell.known >> k & 1) * kColumns[kAdjacent[k].x + 1];
  }
  const uint32_t inside = (1U << std::min(canvas.width() - corner.x + kSquareReach, kRowSpan)) - 1;
  BitRows known;
  for (int y = -kSquareReach; y < kCellSide + kSquareReach; ++y) {
    known[y + kSquareReach] =
        corner.y + y < canvas.height() ? bands[(y + kCellSide) / kCellSide] & inside : 0;
  }
  return known;
}

// The known pixels that are not `paper`.
template <typename Colour>
BitRows InkRows(const Colour* corner, ptrdiff_t stride, Colour paper, const BitRows& known) {
  static constexpr std::array<uint32_t, 12> kBits{1, 2, 4, 8, 16, 32, 64, 128, 256, 512};
  BitRows ink{};
  for (int y = 0; y < kRowSpan; ++y) {
    if (known[y] == 0) continue;
    const Colour* const row = corner + (y - kSquareReach) * stride - kSquareReach;
    uint32_t bits = 0;
    SPLAYPIX_VECTOR_LOOP
    for (size_t x = 0; x < kBits.size(); ++x) bits |= kBits[x] & (0 - uint32_t{row[x] != paper});
    ink[y] = bits & known[y];
  }
  return ink;
}

// The bits of such rows, from which the square around any of the cell's pixels is quickly cut.
class BitSquares {
 public:
  explicit BitSquares(const BitRows& rows) {
    for (int y = 0; y < kRowSpan; ++y) {
      outside_[0][y] = static_cast<uint8_t>(rows[y]);
      outside_[1][y] = static_cast<uint8_t>(rows[y] >> 2);
    }
  }

  SPLAYPIX_HOT BitSquare Around(const Stencil& stencil) const {
    BitSquare rows = 0;
    std::memcpy(&rows, &outside_[stencil.x / 2][stencil.y], sizeof rows);
    return (rows >> stencil.x % 2 & kWholeSquare) | inside_ << (kMiddle - PlaceOf(stencil));
  }

  SPLAYPIX_HOT void Set(const Stencil& stencil, bool bit) {
    inside_ |= BitSquare{bit} << PlaceOf(stencil);
  }

 private:
  static constexpr BitSquare kWholeSquare = Disc(18);
  static constexpr int kMiddle = 8 * kSquareReach + kSquareReach;
  static int PlaceOf(const Stencil& stencil) { return 8 * stencil.y + stencil.x; }

  std::array<std::array<uint8_t, kRowSpan + 1>, 2> outside_{};  // from columns 0 and 2 on
  BitSquare inside_ = 0;
};

}  // namespace splaypix::core::drawn
