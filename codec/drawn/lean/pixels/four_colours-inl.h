// The four colours that are at hand for a pixel, compared all at once. Each answer is a mask, to be
// looked up in a table, as a branch on it could not be predicted.
//
// Specification: docs/spec/lean-coder.md, "Single pixels".

#if defined(SPLAYPIX_FOUR_COLOURS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SPLAYPIX_FOUR_COLOURS_INL_H_
#undef SPLAYPIX_FOUR_COLOURS_INL_H_
#else
#define SPLAYPIX_FOUR_COLOURS_INL_H_
#endif

#include <hwy/highway.h>

#include "codec/drawn/colour_space.h"
#include "codec/drawn/lean/patches/tile_window.h"
#include "codec/drawn/pixel_coder.h"

HWY_BEFORE_NAMESPACE();
namespace splaypix::core::drawn::lean::HWY_NAMESPACE {

// The differences in green above which a neighbourhood has some detail, and much.
inline constexpr int kSomeDetail = 2, kMuchDetail = 16;

#if HWY_TARGET == HWY_SCALAR

class FourColours {
 public:
  class Greens {
   public:
    explicit Greens(const ColourSpace& space) : space_(space) {}
    int Of(Colour colour) const { return space_.Sample(colour, kGreen); }

   private:
    ColourSpace space_;
  };

  FourColours(Colour a, Colour b, Colour c, Colour d) : colours_{a, b, c, d} {}

  uint32_t Equal(Colour other) const {
    return Mask([&](int k) { return colours_[k] == other; });
  }
  uint32_t EqualPairs() const {
    return Mask([&](int k) { return colours_[k] == colours_[(k + 1) % 4]; }) |
           Mask([&](int k) { return colours_[k] == colours_[(k + 2) % 4]; }) << 4;
  }
  uint32_t Details(const Greens& greens) const {
    return Mask([&](int k) {
      return std::abs(greens.Of(colours_[0]) - greens.Of(colours_[1 + k % 2])) >
             (k < 2 ? kSomeDetail : kMuchDetail);
    });
  }

 private:
  template <typename Test>
  static uint32_t Mask(const Test& test) {
    return test(0) | test(1) << 1 | test(2) << 2 | test(3) << 3;
  }

  std::array<Colour, 4> colours_;
};

#else

namespace hn = hwy::HWY_NAMESPACE;

class FourColours {
  using Tag = hn::Full128<int32_t>;
  using Vector = hn::Vec<Tag>;

 public:
  // Where green lies in a colour.
  class Greens {
   public:
    explicit HWY_INLINE Greens(const ColourSpace& space) {
      const uint32_t low = space.shift(kGreen) / 8;
      const uint32_t picker = 0x80800000 | (space.mask() > 255 ? low + 1 : 0x80) << 8 | low;
      for (int lane = 0; lane < 4; ++lane) {
        first_[lane] = static_cast<int32_t>(picker);
        others_[lane] = static_cast<int32_t>(picker + 0x0404 * (1 + lane % 2));
      }
    }

   private:
    friend FourColours;
    alignas(16) int32_t first_[4], others_[4];
  };

  HWY_INLINE FourColours(Colour a, Colour b, Colour c, Colour d)
      : colours_(hn::ConcatLowerLower(Tag(), hn::InterleaveLower(Splat(c), Splat(d)),
                                      hn::InterleaveLower(Splat(a), Splat(b)))) {}

  // Bit k: colour k equals `other`.
  HWY_INLINE uint32_t Equal(Colour other) const { return Bits(colours_ == Splat(other)); }

  // Bit k: colour k equals the next, round the four. Bit 4 + k: it equals the one after that.
  HWY_INLINE uint32_t EqualPairs() const {
    return Bits(colours_ == hn::Shuffle0321(colours_)) | Bits(colours_ == hn::Shuffle1032(colours_))
                                                             << 4;
  }

  // Bits 0 and 1: there is some detail between the first and the second or third. 2 and 3: much.
  HWY_INLINE uint32_t Details(const Greens& greens) const {
    alignas(16) static constexpr int32_t kLimits[] = {kSomeDetail, kSomeDetail, kMuchDetail,
                                                      kMuchDetail};
    const Vector steps = hn::TableLookupBytesOr0(colours_, hn::Load(Tag(), greens.first_)) -
                         hn::TableLookupBytesOr0(colours_, hn::Load(Tag(), greens.others_));
    return Bits(hn::Abs(steps) > hn::Load(Tag(), kLimits));
  }

 private:
  static HWY_INLINE Vector Splat(Colour colour) {
    return hn::Set(Tag(), static_cast<int32_t>(colour));
  }

  static HWY_INLINE uint32_t Bits(hn::Mask<Tag> mask) {
    uint8_t bits[8] = {};
    hn::StoreMaskBits(Tag(), mask, bits);
    return bits[0];
  }

  Vector colours_;
};

#endif

// From 0 to 2, by FourColours::Details().
inline constexpr std::array<uint8_t, 16> kDetailOfMask{0, 1, 1, 1, 2, 2, 2, 2,
                                                       2, 2, 2, 2, 2, 2, 2, 2};

// EqualityPattern(), by FourColours::EqualPairs().
inline constexpr std::array<uint8_t, 256> kPatternOfPairs = [] {
  std::array<uint8_t, 256> patterns{};
  for (uint32_t names = 0; names < 256; ++names) {
    const std::array<uint32_t, 4> name{names % 4, names / 4 % 4, names / 16 % 4, names / 64};
    int pairs = 0;
    for (int k = 0; k < 8; ++k) pairs |= (name[k % 4] == name[(k + 1 + k / 4) % 4]) << k;
    patterns[pairs] = static_cast<uint8_t>(EqualityPattern(name[0], name[1], name[2], name[3]));
  }
  return patterns;
}();

}  // namespace splaypix::core::drawn::lean::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
