// Palettes are ramps, shades of a few hues, and padding. So a colour either continues the step
// between the two before it, or is coded as its difference from a similar earlier one. That saves
// a third to a half of what can be the larger part of a small sprite.
#include "formats/container/colour_record.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>

#include "codec/entropy/range_coder.h"
#include "codec/entropy/splay_counts.h"

namespace splaypix::core {
namespace {

using Entry = std::array<uint8_t, 3>;

// Fast to adapt, as a palette has at most 256 letters for each alphabet.
template <int kLetters>
using Counts = SplayCounts<kLetters, 4>;

// Differences are taken modulo 256, from -128 to 127.
int Wrap(int difference) { return static_cast<int8_t>(difference); }
int Width(int value) { return static_cast<int>(std::bit_width<unsigned>(std::abs(value))); }

// A difference as the width of its magnitude, then its sign and lower bits.
class DifferenceModel {
 public:
  template <typename Coder>
  int Code(Coder& coder, int difference) {
    difference = Wrap(difference);
    const int width = widths_.Code(coder, Width(difference));
    if (width == 0 || width == 8) return width == 0 ? 0 : -128;
    const uint32_t top = 1U << (width - 1);
    const uint32_t bits =
        coder.CodeRaw((std::abs(difference) & (top - 1)) | (difference < 0 ? top : 0), width);
    const auto magnitude = static_cast<int>(bits | top);
    return (bits & top) != 0 ? -magnitude : magnitude;
  }

 private:
  static constexpr std::array<uint16_t, 9> kPrior = {4, 2, 3, 4, 5, 5, 5, 4, 1};
  Counts<9> widths_{kPrior};
};

class PaletteModel {
 public:
  // The encoder passes the colour. Both get it back.
  template <typename Coder>
  Entry Code(Coder& coder, Entry colour) {
    const Entry last = Earlier(1), before = Earlier(2);
    Entry ramp;
    for (size_t i = 0; i < ramp.size(); ++i) ramp[i] = 2 * last[i] - before[i];
    on_ramp_ = ramps_[on_ramp_].Code(coder, colour == ramp);
    colour = on_ramp_ != 0 ? ramp : CodeDifference(coder, colour, CodeBase(coder, colour));
    seen_.push_back(colour);
    return colour;
  }

 private:
  // Black where there is none.
  Entry Earlier(size_t distance) const {
    return distance <= seen_.size() ? seen_[seen_.size() - distance] : Entry{};
  }

  int NearestDistance(Entry colour) const {
    int best = 1, least_cost = INT32_MAX;
    for (int distance = 1; distance <= static_cast<int>(seen_.size()); ++distance) {
      const Entry base = Earlier(distance);
      const int green = colour[1] - base[1];
      const int widths = Width(Wrap(green)) + Width(Wrap(colour[0] - base[0] - green)) +
                         Width(Wrap(colour[2] - base[2] - green));
      const int cost = 13 * widths + 10 * Width(distance) + (distance > 1 ? 15 : 0);  // bits × 10
      if (cost < least_cost) least_cost = cost, best = distance;
    }
    return best;
  }

  template <typename Coder>
  Entry CodeBase(Coder& coder, Entry colour) {
    if (seen_.size() < 2) return Earlier(1);
    const int distance = Coder::kEncodes ? NearestDistance(colour) : 1;
    const int octave = octaves_.Code(coder, Width(distance) - 1);
    return Earlier((1U << octave) + coder.CodeRaw(distance - (1U << octave), octave));
  }

  template <typename Coder>
  Entry CodeDifference(Coder& coder, Entry colour, Entry base) {
    const int green = green_.Code(coder, colour[1] - base[1]);
    const int red = red_[Width(green) >= 5].Code(coder, colour[0] - base[0] - green);
    const int blue = blue_[(red != 0) + (Width(red) >= 5)].Code(coder, colour[2] - base[2] - green);
    return {static_cast<uint8_t>(base[0] + green + red), static_cast<uint8_t>(base[1] + green),
            static_cast<uint8_t>(base[2] + green + blue)};
  }

  static constexpr std::array<uint16_t, 2> kRampPrior = {4, 1};
  static constexpr std::array<uint16_t, 8> kOctavePrior = {8, 4, 3, 3, 2, 2, 1, 1};
  std::vector<Entry> seen_;
  int on_ramp_ = 0;
  std::array<Counts<2>, 2> ramps_{Counts<2>(kRampPrior), Counts<2>(kRampPrior)};
  Counts<8> octaves_{kOctavePrior};
  DifferenceModel green_;
  std::array<DifferenceModel, 2> red_;
  std::array<DifferenceModel, 3> blue_;
};

// The vectors have their sizes in both directions. The decoder fills them.
template <typename Coder>
void CodeColours(Coder& coder, Bytes& palette, Bytes& alphas) {
  PaletteModel colours;
  for (auto rgb = palette.begin(); rgb != palette.end(); rgb += 3) {
    const Entry colour = colours.Code(coder, {rgb[0], rgb[1], rgb[2]});
    std::copy(colour.begin(), colour.end(), rgb);
  }
  DifferenceModel steps;
  uint8_t last = 0;
  for (uint8_t& alpha : alphas) last = alpha = last + steps.Code(coder, alpha - last);
}

}  // namespace

void AppendColourRecord(Bytes& out, const ColourChunks& colours) {
  Bytes palette = colours.palette.value_or(Bytes{});
  Bytes alphas = colours.transparency.value_or(Bytes{});
  RangeEncoder coder;
  CodeColours(coder, palette, alphas);
  const Bytes stream = coder.Finish();
  Bytes coded;
  AppendString(coded, stream);

  const bool use_coded = coded.size() < palette.size() + alphas.size();
  AppendVarint(out, palette.size() / 3);
  AppendVarint(out, alphas.size() * 2 + (use_coded ? 1 : 0));
  if (use_coded) return Append(out, coded);
  Append(out, palette);
  Append(out, alphas);
}

ColourChunks ReadColourRecord(ByteReader& in) {
  Bytes palette(3 * in.Varint(kMaxPaletteColours));
  const uint64_t alphas_and_method = in.Varint(2 * kMaxPaletteColours + 1);
  Bytes alphas(alphas_and_method / 2);
  if (alphas_and_method % 2 == 1) {
    RangeDecoder coder(in.Take(in.Varint()));
    CodeColours(coder, palette, alphas);
  } else {
    for (Bytes* part : {&palette, &alphas}) {
      const ByteSpan stored = in.Take(part->size());
      part->assign(stored.begin(), stored.end());
    }
  }
  ColourChunks colours;
  if (!palette.empty()) colours.palette = std::move(palette);
  if (!alphas.empty()) colours.transparency = std::move(alphas);
  return colours;
}

}  // namespace splaypix::core
