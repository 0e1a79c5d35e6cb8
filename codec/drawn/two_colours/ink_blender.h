// Single pixels of two-colour pages, in about half the time that ink_mixer.h takes.
//
// Three templates, each inside the next, keep the share of ink that they have met. Each moves the
// chance of the one before towards its own, the further the more often it has been met. There are
// no weights to learn.
//
// Specification: docs/spec/drawn-coder.md, "Model 6: two colours, blended".
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "codec/base/compiler.h"
#include "codec/drawn/two_colours/bit_squares.h"

namespace splaypix::core::drawn {

template <typename Colour, typename Coder>
class InkBlender final : public PixelCoder<Colour, Coder> {
 public:
  InkBlender(const std::array<uint64_t, 2>& colours, size_t pixels)
      : colours_{static_cast<Colour>(colours[0]), static_cast<Colour>(colours[1])},
        shift_(56 - std::clamp(Octave(pixels) + 1, 10, 19)),
        states_(size_t{1} << (56 - shift_)) {}

  void Code(Coder& coder, Scene<Colour>& scene, const Cell<Colour>& cell) override {
    Colour* const corner = scene.canvas.At(cell.patch.corner);
    const BitRows known_rows = KnownRows(scene.canvas, cell);
    BitSquares known(known_rows),
        ink(InkRows(corner, scene.canvas.stride(), colours_[0], known_rows));
    Prospect next = Foresee(cell.plan.stencils[0], ink, known);
    for (int i = 0; i < cell.count; ++i) {
      const Stencil& stencil = cell.plan.stencils[i];
      const Prospect prospect = next;
      known.Set(stencil, true);
      next = Foresee(cell.plan.stencils[std::min(i + 1, cell.count - 1)], ink, known);

      const uint32_t variant = VariantOf(ink.Around(stencil));
      std::array<Met, kLevels> met;
      int chance = 32768;
#pragma GCC unroll 3
      for (int level = 0; level < kLevels; ++level) {
        const Met& state = met[level] = Meet(prospect[level], variant);
        chance += (state.share - chance) * kByCount[state.count].trust >> 12;
      }
      const bool truth = Coder::kEncodes && cell.truth[stencil.offset] != colours_[0];
      // The coder takes no certainty.
      const bool second = coder.CodeBit(truth, chance + 4 - (chance >> 13));
      ink.Set(stencil, second);
      corner[stencil.offset] = colours_[second];
#pragma GCC unroll 3
      for (const Met& state : met) Count(state, second);
    }
  }

 private:
  static constexpr int kLevels = 3;
  static constexpr std::array<BitSquare, kLevels> kTemplates{Disc(2), Disc(5), Disc(10)};

  // A state is a share of ink in its top 16 bits, then a count and a check of 8 each.
  struct Met {
    uint32_t* state;
    int share;
    uint32_t count, check;
  };

  struct Experience {
    uint16_t rate;  // in 32768ths
    int16_t trust;  // in 4096ths
    uint32_t next;  // the count after one more pixel, in its place
  };
  // The template before counts for three pixels. From two to four does as well on generated pages.
  static constexpr std::array<Experience, 256> kByCount = [] {
    std::array<Experience, 256> table{};
    for (uint32_t n = 0; n < 256; ++n) {
      table[n] = {static_cast<uint16_t>(32768 / (n + 1)), static_cast<int16_t>(4096 * n / (n + 3)),
                  std::min(n + 1, 255U) << 8};
    }
    return table;
  }();

  // A pixel's slots, each above its check. They leave out the four nearest pixels, which only
  // choose among 16 adjacent states. So the states are fetched while the pixel before is decoded.
  using Prospect = std::array<uint32_t, kLevels>;

  SPLAYPIX_HOT Prospect Foresee(const Stencil& stencil, const BitSquares& ink,
                                const BitSquares& known) const {
    const BitSquare outer = ink.Around(stencil) & ~Disc(1), outline = known.Around(stencil);
    Prospect prospect;
#pragma GCC unroll 3
    for (int level = 0; level < kLevels; ++level) {
      const BitSquare disc = kTemplates[level];
      const uint64_t key = (outer & disc) + (outline & disc & kKnownDisc) * 0xD6E8FEB86659FD93;
      prospect[level] = static_cast<uint32_t>((key + level) * 0x9E3779B97F4A7C15 >> shift_);
      if (level > 0) Prefetch(&states_[prospect[level] >> 8]);
    }
    return prospect;
  }

  // Above, right, left and below, from bits 19, 28, 26 and 35.
  SPLAYPIX_HOT static uint32_t VariantOf(BitSquare ink) {
    constexpr uint64_t kGather = 1ULL << 41 | 1ULL << 36 | 1ULL << 33 | 1ULL << 28;
    return static_cast<uint32_t>((ink & Disc(1)) * kGather >> 60);
  }

  SPLAYPIX_HOT Met Meet(uint32_t hash, uint32_t variant) {
    hash ^= variant * 0x101;
    uint32_t* const state = &states_[hash >> 8];
    const uint32_t check = hash & 255, kept = Differ(*state & 255, check) - 1;
    return {state, static_cast<int>(*state >> 16), *state >> 8 & 255 & kept, check};
  }

  SPLAYPIX_HOT static void Count(const Met& met, bool second) {
    const Experience& so_far = kByCount[met.count];
    const int share = met.share + ((65535 * int{second} - met.share) * so_far.rate >> 15);
    *met.state = static_cast<uint32_t>(share) << 16 | so_far.next | met.check;
  }

  std::array<Colour, 2> colours_;
  uint8_t shift_;
  std::vector<uint32_t> states_;
};

}  // namespace splaypix::core::drawn
