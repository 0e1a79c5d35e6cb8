// Single pixels of scans, masks and other images of two colours, at every level.
//
// A pixel is one yes or no, and its contexts are templates as in JBIG: the known pixels within
// several distances of it, up to a 7×7 square. Small templates learn soon and large ones learn
// more, so a logistic mixer (mixer.h) joins them.
//
// Specification: docs/spec/drawn-coder.md, "Models 2 and 3: two colours".
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>
#include <vector>

#include "codec/base/compiler.h"
#include "codec/drawn/mixing/mixer.h"
#include "codec/drawn/pixel_coder.h"

namespace splaypix::core::drawn {

// A 7×7 square of bits, a byte to a row, with the top left in bit 0.
using BitSquare = uint64_t;

// The pixels whose squared distance from the middle is at most `reach`.
constexpr BitSquare Disc(int reach) {
  BitSquare disc = 0;
  for (int y = -3; y <= 3; ++y) {
    for (int x = -3; x <= 3; ++x)
      disc |= BitSquare{x * x + y * y <= reach} << (8 * (y + 3) + x + 3);
  }
  return disc;
}

// Undoes a Stencil's orientation, without a branch: none could be predicted.
SPLAYPIX_HOT constexpr BitSquare InStandardPosition(BitSquare square, int orientation) {
  const auto all_if = [=](int bit) { return BitSquare{0} - (orientation >> bit & 1); };
  const auto swap = [&square](BitSquare lower, int distance) {
    const BitSquare differs = (square ^ square >> distance) & lower;
    square ^= differs | differs << distance;
  };
  square ^= (square ^ ReverseBytes(square) >> 8) & all_if(2);
  swap(0x0707070707070707 & all_if(1), 4);
  swap(0x1111111111111111 & all_if(1), 2);
  swap(0x00AA00AA00AA00AA & all_if(0), 7);
  swap(0x0000CCCC0000CCCC & all_if(0), 14);
  swap(0x00000000F0F0F0F0 & all_if(0), 28);
  return square;
}

// kWide has more states, for level max.
template <typename Colour, typename Coder, bool kWide>
class TwoColourCoder final : public PixelCoder<Colour, Coder> {
 public:
  TwoColourCoder(const std::array<uint64_t, 2>& colours, size_t pixels, const Priors& priors)
      : colours_{static_cast<Colour>(colours[0]), static_cast<Colour>(colours[1])},
        mixer_(priors, std::clamp(Octave(pixels) + 1, 10, kWide ? 22 : 19)) {}

  void Code(Coder& coder, Scene<Colour>& scene, const Cell<Colour>& cell) override {
    Colour* corner = scene.canvas.At(cell.patch.corner);
    const Rows known = KnownRows(scene.canvas, cell);
    const Outlines& outlines = OutlinesOf(cell, known);
    Squares ink(InkRows(corner, scene.canvas.stride(), known));
    for (int i = 0; i < cell.count; ++i) {
      const Stencil& stencil = cell.plan.stencils[i];
      const bool truth = Coder::kEncodes && cell.truth[stencil.offset] != colours_[0];
      const auto input =
          MixerInput(corner + stencil.offset, stencil, ink.Around(stencil), outlines[i]);
      const bool second = mixer_.Code(coder, input, truth);
      corner[stencil.offset] = colours_[second];
      ink.Set(stencil, second);
    }
  }

 private:
  static constexpr int kReach = 3, kSpan = kCellSide + 2 * kReach;
  // The cell and the pixels around it, with the leftmost in bit 0.
  using Rows = std::array<uint32_t, kSpan>;

  // The same bits, from which the square around any of the cell's pixels is quickly cut.
  class Squares {
   public:
    explicit Squares(const Rows& rows) {
      for (int y = 0; y < kSpan; ++y) {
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
    static constexpr int kMiddle = 8 * kReach + kReach;
    static int PlaceOf(const Stencil& stencil) { return 8 * stencil.y + stencil.x; }

    std::array<std::array<uint8_t, kSpan + 1>, 2> outside_{};  // from columns 0 and 2 on
    BitSquare inside_ = 0;
  };

  // Which pixels around one are known: as they lie and in the standard position, and how many.
  struct Outline {
    std::array<BitSquare, 2> known;
    int count;
  };
  using Outlines = std::array<Outline, kCellPixels>;

  // Those of one plan. They also depend on the block's edge, which `known` shows.
  struct KeptOutlines {
    Rows known{};
    Outlines outlines;
    bool made = false;
  };

  struct Template {
    int reach;
    bool oriented;  // into the standard position
  };
  static constexpr int kContexts = kWide ? 9 : 3;
  static constexpr std::array<Template, 9> kTemplates{{{5, false},
                                                       {9, true},
                                                       {13, false},
                                                       {2, false},
                                                       {5, true},
                                                       {8, false},
                                                       {10, false},
                                                       {13, true},
                                                       {18, false}}};
  using InkMixer = Mixer<Table::kInkChances, kWide ? Table::kWideInkWeights : Table::kInkWeights, 0,
                         2, kContexts>;

  static Rows KnownRows(const Canvas<Colour>& canvas, const Cell<Colour>& cell) {
    const Point corner = cell.patch.corner;
    std::array<uint32_t, 3> bands{};
    for (int k = 0; k < 8; ++k) {
      constexpr std::array<uint32_t, 3> kColumns{0x007, 0x078, 0x380};
      bands[kAdjacent[k].y + 1] |= (cell.known >> k & 1) * kColumns[kAdjacent[k].x + 1];
    }
    const uint32_t inside = (1U << std::min(canvas.width() - corner.x + kReach, kSpan)) - 1;
    Rows known;
    for (int y = -kReach; y < kCellSide + kReach; ++y) {
      known[y + kReach] =
          corner.y + y < canvas.height() ? bands[(y + kCellSide) / kCellSide] & inside : 0;
    }
    return known;
  }

  Rows InkRows(const Colour* corner, ptrdiff_t stride, const Rows& known) const {
    static constexpr std::array<uint32_t, 12> kBits{1, 2, 4, 8, 16, 32, 64, 128, 256, 512};
    Rows ink{};
    for (int y = 0; y < kSpan; ++y) {
      if (known[y] == 0) continue;
      const Colour* const row = corner + (y - kReach) * stride - kReach;
      uint32_t bits = 0;
      SPLAYPIX_VECTOR_LOOP
      for (size_t x = 0; x < kBits.size(); ++x)
        bits |= kBits[x] & (0 - uint32_t{row[x] != colours_[0]});
      ink[y] = bits & known[y];
    }
    return ink;
  }

  const Outlines& OutlinesOf(const Cell<Colour>& cell, const Rows& around) {
    if (kept_.size() <= cell.plan.number) kept_.resize(cell.plan.number + 1);
    KeptOutlines& kept = kept_[cell.plan.number];
    if (kept.made && kept.known == around) return kept.outlines;
    kept.made = true;
    Squares known(kept.known = around);
    for (int i = 0; i < cell.plan.count; ++i) {
      const Stencil& stencil = cell.plan.stencils[i];
      const BitSquare square = known.Around(stencil);
      kept.outlines[i] = {
          {square & kKnownDisc, InStandardPosition(square, stencil.orientation) & kKnownDisc},
          std::popcount(square)};
      known.Set(stencil, true);
    }
    return kept.outlines;
  }

  // Without the processor's own instruction, std::popcount() is a call.
  SPLAYPIX_HOT static int CountBits(BitSquare bits) {
    bits -= bits >> 1 & 0x5555555555555555;
    bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
    return static_cast<int>(((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56);
  }

  SPLAYPIX_HOT typename InkMixer::Input MixerInput(const Colour* pixel, const Stencil& stencil,
                                                   BitSquare around, const Outline& outline) const {
    const std::array<BitSquare, 2> ink{around, InStandardPosition(around, stencil.orientation)};
    typename InkMixer::Input input{};
    [&]<size_t... kI>(std::index_sequence<kI...>) {
      const auto hash = [&](size_t i, BitSquare disc, bool oriented) {
        const uint64_t key =
            (ink[oriented] & disc) * 0x9E3779B97F4A7C15 + (outline.known[oriented] & disc);
        return static_cast<uint32_t>((key ^ key >> 29) * (0xD6E8FEB86659FD93 + 2 * i) >> 32);
      };
      input.hashes = {hash(kI, std::integral_constant<BitSquare, Disc(kTemplates[kI].reach)>(),
                           kTemplates[kI].oriented)...};
    }
    (std::make_index_sequence<kContexts>());

    int nearest = 0;
    for (int k = 0; k < 8; ++k) nearest |= (pixel[stencil.neighbours[k]] != colours_[0]) << k;
    const int share = ink[0] == 0 ? 0 : 1 + 14 * CountBits(ink[0]) / outline.count;
    input.listed = InkContexts::Places({InkByNeighbours::Of(stencil.shape, nearest),
                                        InkByShare::Of(share, nearest % 16, stencil.step)});
    input.weight_rows = InkWeightSets::Places(
        {InkWeightsByShape::Of(stencil.shape_class, nearest % 4), InkWeightsByShare::Of(share)});
    return input;
  }

  // Which pixels are known further out would split the states more than it tells.
  static constexpr BitSquare kKnownDisc = Disc(5);
  std::array<Colour, 2> colours_;
  InkMixer mixer_;
  std::vector<KeptOutlines> kept_;  // by plan
};

}  // namespace splaypix::core::drawn
