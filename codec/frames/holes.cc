#include "codec/frames/holes.h"

#include <vector>

#include "codec/entropy/splay_counts.h"
#include "codec/frames/squares.h"

namespace splaypix::core::frames {
namespace {

// What a pixel is. Those that are kOpen equal the reference and await their letter.
enum Mark : uint8_t { kChanged, kOpen, kHole, kSolid, kMarks };
enum SquareLetter : uint8_t { kAllHoles, kAllSolid, kMixed };

// Calls run<bytes of a pixel>(), so that the loops over pixels compare and copy whole numbers.
template <typename Run>
void WithPixelBytes(size_t bytes, const Run& run) {
  [&]<size_t... kSizes>(std::index_sequence<kSizes...>) {
    ((bytes == kSizes ? run.template operator()<kSizes>() : void()), ...);
  }
  (std::index_sequence<1, 2, 3, 4, 6, 8>());
}

// Calls visit(pixel, pixel beneath, mark, size), where `size` is an integral constant.
template <typename Visit>
void ForEachPixel(PixelView pixels, ConstPixelView beneath, BytePlane& marks, const Visit& visit) {
  WithPixelBytes(pixels.format.pixel_bytes(), [&]<size_t kBytes>() {
    for (uint32_t y = 0; y < pixels.height; ++y) {
      uint8_t *row = pixels.Row(y), *mark = marks.At(0, y);
      const uint8_t* under = beneath.Row(y);
      for (size_t x = 0, width = pixels.width; x < width; ++x) {
        visit(row + x * kBytes, under + x * kBytes, mark[x],
              std::integral_constant<size_t, kBytes>());
      }
    }
  });
}

SquareLetter Survey(BytePlane& truth, Rect area) {
  bool holes = false, solid = false;
  for (uint32_t y = 0; y < area.height; ++y) {
    const uint8_t* row = truth.At(area.x, area.y + y);
    holes = holes || std::memchr(row, kHole, area.width) != nullptr;
    solid = solid || std::memchr(row, kSolid, area.width) != nullptr;
  }
  return !solid ? kAllHoles : holes ? kMixed : kAllSolid;
}

// Settles every open mark. `truth` has them settled already, and is only for the encoder.
template <typename Coder>
void CodeMask(Coder& coder, ConstPixelView filled, BytePlane& marks, BytePlane* truth) {
  std::vector<SplayCounts<3>> squares(size_t{kSquareSizes} * 3, SplayCounts<3>(3, 16));
  std::vector<SplayCounts<2>> singles(size_t{kMarks} * kMarks * kMarks * kMarks * 4,
                                      SplayCounts<2>(2, 16));
  std::array<int, kSquareSizes> last{};
  const auto splits = [&](Rect area, int size) {
    const int letter = Coder::kEncodes ? Survey(*truth, area) : 0;
    last[size] = squares[3 * size + last[size]].Code(coder, letter);
    if (last[size] == kMixed) return true;
    const uint8_t settled = last[size] == kAllHoles ? kHole : kSolid;
    for (uint32_t y = 0; y < area.height; ++y) {
      uint8_t* row = marks.At(area.x, area.y + y);
      for (uint32_t x = 0; x < area.width; ++x) row[x] = row[x] == kOpen ? settled : row[x];
    }
    return false;
  };
  const auto pixel = [&](int x, int y) {
    uint8_t* mark = marks.At(x, y);
    if (*mark != kOpen) return;
    const auto same_as = [&](int other) {
      return static_cast<uint32_t>(other) < filled.width &&
             std::memcmp(filled.Pixel(x, y), filled.Pixel(other, y), filled.format.pixel_bytes()) ==
                 0;
    };
    size_t state = 0;
    for (const ptrdiff_t step : {ptrdiff_t{-1}, ptrdiff_t{1}, -marks.stride(), marks.stride()}) {
      state = state * kMarks + mark[step];
    }
    state = 4 * state + (same_as(x - 1) ? 2 : 0) + (same_as(x + 1) ? 1 : 0);
    const bool solid = Coder::kEncodes && *truth->At(x, y) == kSolid;
    *mark = singles[state].Code(coder, solid) != 0 ? kSolid : kHole;
  };
  ForEachSquare(filled.width, filled.height, kTileSide, [&](const HilbertSquare& tile) {
    Descend(tile, filled.width, filled.height, splits, pixel);
  });
}

BytePlane OpenMarks(PixelView filled, ConstPixelView beneath) {
  BytePlane marks(filled.width, filled.height);
  ForEachPixel(filled, beneath, marks, [](uint8_t* pixel, auto* under, uint8_t& mark, auto size) {
    mark = std::memcmp(pixel, under, size) == 0 ? kOpen : kChanged;
  });
  return marks;
}

}  // namespace

Bytes FillHoles(PixelView pixels, ConstPixelView beneath, const Hole& hole) {
  BytePlane truth(pixels.width, pixels.height);
  ForEachPixel(pixels, beneath, truth,
               [hole](uint8_t* pixel, auto* under, uint8_t& mark, auto size) {
                 const bool is_hole = std::memcmp(pixel, hole.data(), size) == 0;
                 mark = is_hole ? kHole : std::memcmp(pixel, under, size) == 0 ? kSolid : kChanged;
                 if (is_hole) std::memcpy(pixel, under, size);
               });
  if (Survey(truth, {0, 0, pixels.width, pixels.height}) == kAllHoles) return {};
  BytePlane marks = OpenMarks(pixels, beneath);
  RangeEncoder coder;
  CodeMask(coder, pixels, marks, &truth);
  const Bytes mask = coder.Finish();
  return mask.empty() ? Bytes{0} : mask;  // which reads the same, but is not empty
}

void PunchHoles(ByteSpan mask, PixelView pixels, ConstPixelView beneath, const Hole& hole) {
  BytePlane marks = OpenMarks(pixels, beneath);
  RangeDecoder coder(mask);
  if (!mask.empty()) CodeMask(coder, pixels, marks, nullptr);
  ForEachPixel(pixels, beneath, marks, [hole](uint8_t* pixel, auto*, uint8_t& mark, auto size) {
    for (size_t i = 0; i < size; ++i)
      pixel[i] = mark == kHole || mark == kOpen ? hole[i] : pixel[i];
  });
}

}  // namespace splaypix::core::frames
