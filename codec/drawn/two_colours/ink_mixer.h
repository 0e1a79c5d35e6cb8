// Single pixels of scans, masks and other images of two colours, in the fewest bytes.
//
// A pixel is one yes or no, and its contexts are templates as in JBIG: the known pixels within
// several distances of it, up to a 7×7 square. Small templates learn soon and large ones learn
// more, so a logistic mixer (mixing/mixer.h) joins them.
//
// Specification: docs/spec/drawn-coder.md, "Models 2 and 3: two colours".
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include "codec/base/compiler.h"
#include "codec/drawn/mixing/mixer.h"
#include "codec/drawn/two_colours/bit_squares.h"

namespace splaypix::core::drawn {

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
class InkMixer final : public PixelCoder<Colour, Coder> {
 public:
  InkMixer(const std::array<uint64_t, 2>& colours, size_t pixels, const Priors& priors)
      : colours_{static_cast<Colour>(colours[0]), static_cast<Colour>(colours[1])},
        mixer_(priors, std::clamp(Octave(pixels) + 1, 10, kWide ? 22 : 19)) {}

  void Code(Coder& coder, Scene<Colour>& scene, const Cell<Colour>& cell) override {
    Colour* corner = scene.canvas.At(cell.patch.corner);
    const BitRows known = KnownRows(scene.canvas, cell);
    const Outlines& outlines = OutlinesOf(cell, known);
    BitSquares ink(InkRows(corner, scene.canvas.stride(), colours_[0], known));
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
  // Which pixels around one are known: as they lie and in the standard position, and how many.
  struct Outline {
    std::array<BitSquare, 2> known;
    int count;
  };
  using Outlines = std::array<Outline, kCellPixels>;

  // Those of one plan. They also depend on the block's edge, which `known` shows.
  struct KeptOutlines {
    BitRows known{};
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
  using DecisionMixer = Mixer<Table::kInkChances,
                              kWide ? Table::kWideInkWeights : Table::kInkWeights, 0, 2, kContexts>;

  const Outlines& OutlinesOf(const Cell<Colour>& cell, const BitRows& around) {
    if (kept_.size() <= cell.plan.number) kept_.resize(cell.plan.number + 1);
    KeptOutlines& kept = kept_[cell.plan.number];
    if (kept.made && kept.known == around) return kept.outlines;
    kept.made = true;
    BitSquares known(kept.known = around);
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

  SPLAYPIX_HOT typename DecisionMixer::Input MixerInput(const Colour* pixel, const Stencil& stencil,
                                                        BitSquare around,
                                                        const Outline& outline) const {
    const std::array<BitSquare, 2> ink{around, InStandardPosition(around, stencil.orientation)};
    typename DecisionMixer::Input input{};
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

  std::array<Colour, 2> colours_;
  DecisionMixer mixer_;
  std::vector<KeptOutlines> kept_;  // by plan
};

}  // namespace splaypix::core::drawn
